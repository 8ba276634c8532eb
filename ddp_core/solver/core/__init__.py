"""What every technique shares: the instance, its rules, plans, and the state of a solve."""
