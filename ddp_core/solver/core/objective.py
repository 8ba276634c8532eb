"""What ranks the plans that leave out equally little. Plain numbers, since kernels read them."""

TIME = 0  # the last delivery, then the cost
COST = 1  # the cost, then the last delivery
WAIT = 2  # the sum of the emergencies' times, then as TIME

NAMES = ("time", "cost", "wait")
