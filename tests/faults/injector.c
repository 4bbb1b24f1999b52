#include "faults/injector.h"

#include <stdio.h>
#include <stdlib.h>

MiInjector mi_injector;

static gboolean announces;

void mi_inject(MiInjection injection, int occasion) {
  mi_injector.has_struck = FALSE;
  mi_injector.latest_file = 0;
  mi_injector.occasion = occasion;
  mi_injector.injection = injection;
}

gboolean mi_injector_strikes(MiInjection injection) {
  if (mi_injector.injection != (int)injection || --mi_injector.occasion != 0)
    return FALSE;
  mi_injector.has_struck = TRUE;
  if (announces)
    fputs(MI_INJECTOR_STRUCK, stderr);
  return TRUE;
}

gboolean mi_injector_has_struck(MiInjection injection) {
  return mi_injector_strikes(injection) ||
         (mi_injector.injection == (int)injection && mi_injector.has_struck);
}

__attribute__((constructor)) static void read_environment(void) {
  char *rest = getenv(MI_INJECTOR_VARIABLE);
  if (!rest)
    return;
  announces = TRUE;
  mi_injector.injection = (int)strtol(rest, &rest, 10);
  mi_injector.occasion = (int)strtol(rest, &rest, 10);
  mi_injector.plain_folders = (int)strtol(rest, &rest, 10);
}
