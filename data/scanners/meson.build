foreach preset : ['discovery-mi', 'discovery-mi-3', 'discovery-mi-5', 'inveon', 'mct', 'mmr',
                  'signa', 'vision']
  core_resources += ['data/scanners/@0@.json'.format(preset)]
endforeach
