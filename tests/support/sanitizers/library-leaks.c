// GLib gives up its first table of quarks once it has outgrown it. Having no frame pointers, that
// cannot be suppressed by name, so LeakSanitizer passes over what libraries allocate as they load.
void __lsan_disable(void);
void __lsan_enable(void);

__attribute__((used, section(".preinit_array"))) static void (*const before_libraries)(void) =
    __lsan_disable;

__attribute__((constructor)) static void after_libraries(void) {
  __lsan_enable();
}
