# Grid Engine. With -terse, qsub prints the id alone.
commands:
  submit: [qsub, -terse, -cwd, -S, /bin/sh, "{{script}}"]
  states: [qstat]
  cancel: [qdel, "{{id}}"]
