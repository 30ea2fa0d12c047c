"""What the runners of pandas and Arrow functions share. The libraries differ by an `Adapter`."""
