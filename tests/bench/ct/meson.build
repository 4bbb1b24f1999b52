foreach name : ['fdk', 'projectors', 'refinement', 'slices']
  core_benchmarks += {
    'ct-' + name: files(name + '.c', 'timing.c', '../../operators/ct/scenes.c'),
  }
endforeach
