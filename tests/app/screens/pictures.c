#include "app/screens/pictures.h"

#include "app/screens/raw-file.h"
#include "app/screens/tour.h"
#include "study/inspect/shown.h"

#define POINT(...) ((const double[]){__VA_ARGS__})

static void take_pet(void) {
  MiWindow *window = mi_tour_begin();
  mi_tour_act(window, "win.example::pet");
  mi_test_photograph(window, "window");
  mi_tour_press(window, window, "Convergence");
  mi_tour_act(window, "tools.choose::sphere");
  mi_tour_drag(window, 0, POINT(22, -45), POINT(28, -45));
  mi_tour_act(window, "tools.choose::profile");
  mi_tour_drag(window, 0, POINT(-40, -45), POINT(-6, -45));
  mi_test_photograph(window, "image-tools");
  mi_tour_press(window, window, "Convergence");

  mi_tour_act(window, "win.view::em");
  for (int i = 0; i < 4; i++)
    mi_tour_act(window, "em.iterate");
  mi_test_photograph(window, "lab-em");
  mi_tour_open(window, "tof", NULL);
  mi_tour_act(window, "win.view::acquisition");
  mi_tour_act(window, "acquisition.filtered");
  mi_tour_act(window, "acquisition.seek(0.55)");
  mi_test_photograph(window, "lab-acquisition");
  mi_test_window_close(window);
}

static void take_faults(void) {
  MiWindow *window = mi_tour_begin();
  mi_tour_open(window, "faults", NULL);
  mi_tour_act(window, "win.view::data");
  mi_tour_press(window, window, "Swapped blocks");
  mi_test_photograph(window, "inspect-findings");
  mi_tour_press(window, window, "Dead crystal");
  mi_tour_pick(window, 1, 6, 9);
  mi_document_set_cursor(mi_window_get_document(window), POINT(30, -20, 0));
  mi_tour_press(window, mi_test_find_named(window, "data-tabs"), "Detectors");
  mi_test_photograph(window, "inspect-detectors");
  mi_tour_press(window, mi_test_find_named(window, "data-tabs"), "Findings");
  mi_tour_press(window, window, "Swapped blocks");
  mi_tour_press(window, window, "Mask and Reconstruct");
  mi_test_photograph(window, "inspect-masked");
  mi_test_window_close(window);
}

static void take_ct(void) {
  MiWindow *window = mi_tour_begin();
  mi_tour_open(window, "ct", NULL);
  mi_tour_act(window, "win.view::data");
  mi_tour_press(window, window, "Align");
  mi_test_photograph(window, "ct-align");
  mi_test_window_close(window);
}

static void take_teaching(void) {
  MiWindow *window = mi_tour_begin();
  mi_tour_act(window, "win.view::projectors");
  mi_tour_press(window, window, "Time of flight");
  mi_test_photograph(window, "lab-lines");
  mi_tour_act(window, "projectors.show::voxels");
  mi_test_photograph(window, "lab-voxels");
  mi_tour_act(window, "win.example::simulate-pet");
  mi_tour_act(window, "shapes.add(0)");
  mi_test_photograph(window, "teaching-simulator");
  mi_tour_act(window, "win.lesson::time-of-flight");
  mi_tour_act(window, "win.next-step");
  mi_tour_act(window, "win.next-step");
  mi_test_photograph(window, "teaching-lesson");
  mi_test_window_close(window);
}

static void photograph_dialog(MiWindow *window, const char *name) {
  GtkWidget *dialog = mi_tour_dialog(window, window);
  mi_test_photograph(dialog, name);
  gtk_window_close(GTK_WINDOW(dialog));
}

static void take_raw_data(void) {
  MiWindow *window = mi_tour_begin();
  mi_test_drop(window, mi_write_raw_file(400000));
  photograph_dialog(window, "raw-import");
  mi_tour_act(window, "win.edit-scanner");
  photograph_dialog(window, "raw-scanner");

  MiDocument *document = mi_window_get_document(window);
  mi_document_set(document, "attenuation", mi_test_path("mumap.nii"));
  mi_document_set(document, "span", "5");
  mi_document_set(document, "post-filter", "7");
  mi_tour_set(window, "frames", "4x10,4x20");
  mi_tour_act(window, "win.view::data");
  g_autofree char *show = g_strdup_printf("inspect.show(%d)", MI_SHOW_ATTENUATION);
  mi_tour_pick(window, 1, 7, 8);
  mi_tour_act(window, show);
  mi_tour_press(window, mi_test_find_named(window, "data-tabs"), "Rate");
  mi_test_photograph(window, "raw-planes");

  mi_tour_act(window, "win.reconstruct");
  mi_tour_act(window, "tools.choose::sphere");
  const double centres[][2] = {{MI_FADING_CENTRE}, {MI_FILLING_CENTRE}};
  for (gsize i = 0; i < G_N_ELEMENTS(centres); i++)
    mi_tour_drag(window, 0, centres[i], POINT(centres[i][0] + 12, centres[i][1]));
  mi_test_photograph(window, "raw-dynamic");
  mi_test_window_close(window);
}

void mi_add_picture_cases(void) {
  g_test_add_func("/pictures/pet", take_pet);
  g_test_add_func("/pictures/faults", take_faults);
  g_test_add_func("/pictures/ct", take_ct);
  g_test_add_func("/pictures/teaching", take_teaching);
  g_test_add_func("/pictures/raw-data", take_raw_data);
}
