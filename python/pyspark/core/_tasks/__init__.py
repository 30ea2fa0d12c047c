"""What runs on the workers: the functions that the steps of an RDD are made of."""
