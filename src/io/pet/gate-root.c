// GATE's ROOT output: the trees "Coincidences" and "delay", with a branch for each field.
#include "io/file.h"
#include "io/pet/gate.h"
#include "io/pet/root-tree.h"

#include <math.h>

// The photon's number follows each name, unless both share the branch.
static const char *const branch_names[MI_GATE_N_FIELDS] = {
    "runID",           "eventID",    "time",           "energy",         "globalPosX",
    "globalPosY",      "globalPosZ", "rsectorID",      "moduleID",       "submoduleID",
    "crystalID",       "layerID",    "comptonPhantom", "comptonCrystal", "RayleighPhantom",
    "RayleighCrystal", "axialPos",   "rotationAngle",
};

typedef struct {
  MiGateTable table;
  char *path;
  MiRootTree *tree;
  MiRootBranch *branches[2][MI_GATE_N_FIELDS];
  guint64 stored, read;
} Root;

static MiGateStatus next_row(MiGateTable *table, MiGateRow *row, GError **error) {
  Root *root = (Root *)table;
  if (root->read == root->stored)
    return MI_GATE_END;
  table->number = root->read++;
  table->fraction = (double)root->read / (double)root->stored;
  gboolean finite = TRUE;
  for (int field = 0; field < MI_GATE_N_FIELDS; field++)
    for (int photon = 0; photon < 2 && table->fields & MI_GATE_BIT(field); photon++) {
      MiRootBranch *branch = root->branches[photon][field];
      double *value = &row->photons[photon][field];
      if (photon == 1 && branch == root->branches[0][field])
        *value = row->photons[0][field];
      else if (!mi_root_branch_next(branch, root->tree->file, value, error)) {
        mi_error_name_file(error, root->path);
        return MI_GATE_FAILED;
      }
      finite &= fabs(*value) <= G_MAXFLOAT;
    }
  return finite ? MI_GATE_SOUND : MI_GATE_DAMAGED;
}

static void free_root(MiGateTable *table) {
  Root *root = (Root *)table;
  mi_root_tree_free(root->tree);
  g_free(root->path);
  g_free(root);
}

static MiRootBranch *find_branch(const MiRootTree *tree, const char *stem, int photon) {
  g_autofree char *name = g_strdup_printf("%s%d", stem, photon + 1);
  return mi_root_tree_branch(tree, name);
}

static void find_branches(Root *root) {
  root->stored = root->tree->entries;
  for (int field = 0; field < MI_GATE_N_FIELDS; field++) {
    gboolean shared = field == MI_GATE_RUN || field >= MI_GATE_GANTRY_SHIFT;
    for (int photon = 0; photon < 2; photon++) {
      MiRootBranch *branch = shared ? mi_root_tree_branch(root->tree, branch_names[field])
                                    : find_branch(root->tree, branch_names[field], photon);
      // An ecat system has blocks in place of sectors.
      root->branches[photon][field] =
          !branch && field == MI_GATE_SECTOR ? find_branch(root->tree, "blockID", photon) : branch;
    }
    if (!root->branches[0][field] || !root->branches[1][field])
      continue;
    root->table.fields |= MI_GATE_BIT(field);
    root->stored =
        MIN(root->stored, MIN(root->branches[0][field]->stored, root->branches[1][field]->stored));
  }
}

// A file of one tree may call it anything. Returns NULL where there is none.
static const MiRootKey *choose_tree(const GArray *trees, gboolean delayeds) {
  const MiRootKey *keys = (const MiRootKey *)trees->data;
  if (trees->len == 1)
    return delayeds ? NULL : keys;
  for (guint i = 0; i < trees->len; i++)
    if (delayeds ? g_ascii_strncasecmp(keys[i].name, "delay", 5) == 0
                 : g_str_equal(keys[i].name, "Coincidences"))
      return &keys[i];
  return NULL;
}

static MiGateTable *open_tree(GBytes *file, const char *path, gboolean delayeds, const MiTask *task,
                              GError **error) {
  g_autoptr(GArray) trees = mi_root_list_trees(file, error);
  const MiRootKey *key = trees ? choose_tree(trees, delayeds) : NULL;
  if (!trees || (!key && delayeds))
    return NULL;
  Root root = {{.unit = _("entry"), .mapped = file, .next = next_row, .free = free_root}};
  g_autoptr(MiRootTree) tree = root.tree = key ? mi_root_tree_open(file, key, error) : NULL;
  if (key && !tree)
    return NULL;
  if (tree)
    find_branches(&root);
  if (!(root.table.fields &
        (MI_GATE_BIT(MI_GATE_CRYSTAL) | MI_GATE_BIT(MI_GATE_SECTOR) | MI_GATE_BIT(MI_GATE_X))))
    return mi_fail_null(error, MI_ERROR_FORMAT,
                        _("It has no tree “Coincidences” with branches such as “crystalID1” or "
                          "“globalPosX1”. Turn on the output of coincidences in GATE."));
  if (root.stored < tree->entries)
    mi_task_note(task,
                 _("“%s” was not closed properly: the last %zu of its %zu entries are left out."),
                 path, (gsize)(tree->entries - root.stored), (gsize)tree->entries);
  root.tree = g_steal_pointer(&tree);
  root.path = g_strdup(path);
  return g_memdup2(&root, sizeof root);
}

static MiGateTable *open_root(const char *path, gboolean inner_delayeds, const MiSettings *settings,
                              const MiTask *task, GError **error) {
  g_autoptr(GBytes) file = mi_file_map(path, error);
  MiGateTable *table = file ? open_tree(file, path, inner_delayeds, task, error) : NULL;
  mi_error_name_file(error, path);
  return table;
}

gboolean mi_gate_root_open(MiPetFeed *feed, GError **error) {
  return mi_gate_open(feed, open_root, error);
}

static gboolean recognise(const MiProbe *probe) {
  return mi_probe_starts_with(probe, "root\0", 5);
}

const MiFormat mi_format_gate_root = {
    .name = "gate-root",
    .title = N_("GATE coincidences (ROOT)"),
    .suffixes = ".root",
    .holds = MI_HOLDS_PET_DATA,
    .recognise = recognise,
    .describe = mi_pet_file_describe,
};
