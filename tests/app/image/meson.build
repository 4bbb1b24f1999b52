window_tests += {'image-page': files('test-image-page.c') + view_helpers}
