# PBS Pro and OpenPBS. qstat fails for a job that has ended, so qselect lists those that have not.
commands:
  submit: [qsub, "{{script}}"]
  states: [sh, -c, 'qselect -u "$USER"']
  cancel: [qdel, "{{id}}"]
