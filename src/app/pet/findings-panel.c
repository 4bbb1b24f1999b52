// The list of findings, and the button that masks the faults.
#include "app/controls.h"
#include "app/pet/parts.h"

#define SHOWN_KEY "mi-shown-findings"
#define MOST_FAULT_ROWS 100

static GtkWidget *label_new(const char *text, const char *style) {
  GtkWidget *label = g_object_new(GTK_TYPE_LABEL, "label", text, "xalign", 0.0, "wrap", TRUE, NULL);
  gtk_widget_add_css_class(label, style);
  return label;
}

static GtkWidget *row_new(const char *title, const char *message, gboolean fault) {
  GtkWidget *icon = gtk_image_new_from_icon_name(fault ? "dialog-warning-symbolic"
                                                       : "dialog-information-symbolic");
  gtk_widget_add_css_class(icon, fault ? "error" : "dim-label");
  gtk_widget_set_tooltip_text(icon, fault ? _("A fault") : _("Structure, which is no fault"));
  GtkWidget *text = gtk_box_new(GTK_ORIENTATION_VERTICAL, 0);
  gtk_box_append(GTK_BOX(text), label_new(title, fault ? "heading" : "body"));
  gtk_box_append(GTK_BOX(text), label_new(message, "caption"));
  GtkWidget *box = g_object_new(GTK_TYPE_BOX, "spacing", 10, "margin-start", 10, "margin-end", 10,
                                "margin-top", 2, "margin-bottom", 2, NULL);
  gtk_box_append(GTK_BOX(box), icon);
  gtk_box_append(GTK_BOX(box), text);
  GtkWidget *row = g_object_new(GTK_TYPE_LIST_BOX_ROW, "child", box, NULL);
  mi_name_control(row, title);
  return row;
}

static void fill_list(GtkListBox *list, const MiFindings *findings) {
  mi_list_box_clear(list);
  for (guint i = 0; findings && i < findings->list->len; i++) {
    MiFinding *finding = findings->list->pdata[i];
    if (i == MOST_FAULT_ROWS && i < findings->n_faults)
      gtk_list_box_append(list, row_new(_("More faults"), _("The exports list them all."), TRUE));
    if (i >= MOST_FAULT_ROWS && i < findings->n_faults)
      continue;
    GtkWidget *row = row_new(finding->title, finding->message, i < findings->n_faults);
    g_object_set_data(G_OBJECT(row), SHOWN_KEY, finding);
    gtk_list_box_append(list, row);
  }
}

static void show_findings(GtkWidget *panel, MiInspection *inspection) {
  const MiFindings *findings = inspection->findings;
  g_autofree char *verdict = findings ? mi_findings_verdict(findings) : NULL;
  g_autofree char *reach = findings ? mi_findings_reach(findings) : NULL;
  gtk_widget_set_visible(mi_part(panel, "verdict"), findings != NULL);
  gtk_label_set_text(mi_part(panel, "verdict"), findings ? verdict : "");
  gtk_label_set_text(mi_part(panel, "reach"), findings ? reach : inspection->status);
  gtk_widget_set_tooltip_text(mi_part(panel, "reach"), findings ? reach : inspection->status);
  if (g_object_get_data(G_OBJECT(panel), SHOWN_KEY) != findings)
    fill_list(mi_part(panel, "list"), findings);
  g_object_set_data(G_OBJECT(panel), SHOWN_KEY, inspection->findings);
}

static void on_row_activated(GtkListBox *list, GtkListBoxRow *row, MiInspection *inspection) {
  const MiFinding *finding = g_object_get_data(G_OBJECT(row), SHOWN_KEY);
  if (finding)
    mi_inspection_show_finding(inspection, finding);
}

GtkWidget *mi_findings_panel_new(MiInspection *inspection) {
  GtkWidget *panel = mi_parts_load("findings-panel");
  mi_part_connect(panel, "list", "row-activated", G_CALLBACK(on_row_activated), inspection);
  mi_inspection_follow(inspection, "data-changed", panel, show_findings);
  return panel;
}
