"""What the writers of plans share: making a plan fit what a format can hold, and noting what that loses."""
