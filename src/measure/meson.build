core_sources += files('csv.c', 'range.c', 'slice.c')
foreach name : ['axes', 'colour-bar', 'colour-maps', 'figure', 'look', 'pen', 'plane', 'plot']
  core_sources += files('../draw' / name + '.c')
endforeach
