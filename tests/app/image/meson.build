window_tests += {}
