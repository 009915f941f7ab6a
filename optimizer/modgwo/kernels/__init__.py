"""The compiled part. It has its own folder because any edit here compiles all of it again."""
