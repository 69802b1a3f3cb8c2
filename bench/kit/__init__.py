"""What bench/run and bench/make-case are made of."""
