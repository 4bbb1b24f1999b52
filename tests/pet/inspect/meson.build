inspect_trials = files('trials.c')
