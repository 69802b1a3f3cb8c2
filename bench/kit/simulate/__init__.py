"""Genomes and reads with a known answer. Only this package needs NumPy and pysam."""
