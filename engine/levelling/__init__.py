"""Levelling a plan: delaying activities, on their own calendars, until no resource is overloaded."""
