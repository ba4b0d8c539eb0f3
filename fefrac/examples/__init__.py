"""The packaged example cases."""
