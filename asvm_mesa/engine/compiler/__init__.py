"""A model's methods, and its voters', turned into calls of the primitives on arrays.

``translator`` walks the methods' syntax trees from the update loop down, and writes plain
functions of numbers, which Numba compiles. Those take only the usual case of each operation. Any
other, such as a division by zero, is handed to Python with its operands, so that it gives the
result or the error that agents would.
"""
