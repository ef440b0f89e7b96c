"""What only programs and notebooks of earlier releases use. `moved.py` leads their old names here.

Each still gives a right answer. Nothing else in the library imports this corner, and new notebooks should not.
"""
