"""The `Family` contract, and one module or folder a family."""
