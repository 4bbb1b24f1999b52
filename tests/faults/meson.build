injector = shared_library('injector',
  'injector.c', 'injector-device.c', 'injector-host.c',
  kwargs: layer_options,
)
test_needs += injector

core_tests += {'faults': files('main.c', 'disk.c', 'device.c', 'injected.c')}
window_tests += {'window-faults': files('window.c', 'cycles.c', 'injected.c')}
window_benchmarks += {'cycles': files('bench-cycles.c', 'cycles.c', 'injected.c')}
foreach name : ['faults', 'window-faults', 'cycles']
  extra_libraries += {name: injector}
endforeach
