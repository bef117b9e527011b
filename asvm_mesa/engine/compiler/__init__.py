"""A model's methods, and its voters', turned into calls of the primitives on arrays.

The translator walks the methods' syntax trees from the update loop down, and writes plain
functions of numbers, which Numba compiles. Those take only the usual case of each operation. Any
other, such as a division by zero, is handed to Python with its operands, so that it gives the
result or the error that agents would.

Here is the way of one line, ``if self.chance(a.weight / len(a.neighbors)): a.adopt(b.opinion)``.
Each step writes some code, and returns a ``kinds.Value``: what sort of thing the result is, and
the variables of the generated code that hold it.

1. ``translator`` has entered the method, whose syntax tree ``source`` found. ``a`` stands for a
   Value of the form VOTER, held as one integer.
2. ``statements`` meets the ``if``, and has ``expressions`` evaluate its test from the inside out.
3. ``members`` looks up ``weight`` on each class that ``a`` may have. It is no property, so
   ``attributes`` reads it from a cell, as a float and a tag for its Python type.
4. ``neighbors`` is a property, and is translated like any rule. It ends in a call of the network,
   which ``primitives`` answers with one of the ``views``. ``library`` has ``len``, which asks
   ``sequences`` for the length.
5. ``operators`` writes the division, and a call of Python for a zero or a tag that is no number's.
6. ``writer`` writes both arms of the branch, and joins the kinds of the variables where they meet.
   ``adopt`` is translated in place for each class of voter, down to the routine ``flip``.
7. ``lines`` drops what nothing uses, and ``programs`` hands the text to Numba.
8. For a run, ``binding`` puts the attributes into cells and answers the calls of Python, with the
   help of ``cells``. A program must pass a ``trial``, and is good while its ``assumptions`` hold.

Loops go through ``iteration`` and ``reductions``, comparisons through ``relations``, and lists
through ``lists``, ``mutables`` and ``sorting``. To read the result, print
``model._program("_update_until").source``.
"""
