"""Each section prints its tables, and needs no other to have run."""
from kit.sections import accuracy, confidence, speed, threads

SECTIONS = {
    "diploid": accuracy.diploid,
    "polyploid": accuracy.polyploid,
    "strains": accuracy.strains,
    "sweep": confidence.sweep,
    "calibration": confidence.calibration,
    "speed": speed.speed,
    "threads": threads.threads,
    "growth": speed.growth,
    "chromosome": speed.chromosome,
}
