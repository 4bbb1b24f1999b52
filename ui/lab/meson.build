foreach name : ['acquisition', 'em', 'line', 'projectors', 'voxel']
  window_resources += 'ui/lab/@0@-page.ui'.format(name)
endforeach
