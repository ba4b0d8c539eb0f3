"""When a crack fails: the failure assessment diagram, and yield of the ligament."""
