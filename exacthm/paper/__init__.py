"""The results of Balelli, Milišić and Wainrib (arXiv:1501.07806), derived with the public API."""
