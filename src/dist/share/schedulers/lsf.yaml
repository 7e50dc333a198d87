# LSF. bsub reads the script and its #BSUB lines from standard input, which berrywatch does where {{script}} is not named.
commands:
  submit: [bsub]
  states: [bjobs, -noheader, -o, jobid]
  cancel: [bkill, "{{id}}"]
