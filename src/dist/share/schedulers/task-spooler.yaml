# task-spooler, a queue for one machine. It goes on listing finished jobs, which are left out here.
commands:
  submit: [tsp, sh, "{{script}}"]
  states: [sh, -c, "tsp -l | awk '$2 != \"finished\"'"]
  cancel: [tsp, -r, "{{id}}"]
