"""The families of trees: the `Family` interface, and a module or a folder for each family."""
