"""The public functions, each a few calls of the layers below. They load one by one."""
