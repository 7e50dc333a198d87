#!/bin/sh
# This runs once in each run's folder. On a cluster, add your #SBATCH lines, modules and srun.
pw.x -in scf.in >scf.out
