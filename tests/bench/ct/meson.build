foreach name : ['fdk', 'projectors', 'slices']
  core_benchmarks += {
    'ct-' + name: files(name + '.c', 'timing.c', '../../operators/ct/scenes.c'),
  }
endforeach
