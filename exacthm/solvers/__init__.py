"""One exact method a module. No solver knows a model by name."""
