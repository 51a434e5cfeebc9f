"""What all searches share: limits on effort, status, helper processes, and resources packed in one integer."""
