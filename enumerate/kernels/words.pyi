from array import array
from typing import Any, TypeAlias

Int: TypeAlias = int
Long: TypeAlias = int
Word: TypeAlias = int
Real: TypeAlias = float
Nothing: TypeAlias = None
Flag: TypeAlias = bool
Constant: TypeAlias = int

Ints: TypeAlias = array[int]
Longs: TypeAlias = array[int]
Residues: TypeAlias = array[int]
Words: TypeAlias = array[int]
Reals: TypeAlias = array[float]
Bytes: TypeAlias = bytearray
Text: TypeAlias = bytes | bytearray

def zeros(code: str, size: int) -> Any: ...
