"""What the writers of planners' formats share: the draft of a plan, and the ways of making it fit."""
