foreach name : ['fdk', 'paper', 'projectors', 'refinement', 'slices']
  core_benchmarks += {
    'ct-' + name: files(name + '.c', 'counts.c', 'timing.c', '../../operators/ct/scenes.c'),
  }
endforeach
