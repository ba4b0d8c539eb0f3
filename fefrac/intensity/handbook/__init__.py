"""K by the formulae of BS 7910."""
