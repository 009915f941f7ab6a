"""A shop as the kernels' arrays, and their solutions as schedules again."""
