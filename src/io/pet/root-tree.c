#include "io/pet/root-tree.h"

#include <string.h>

#define WIDE_FILE_VERSION 1000000
#define WIDE_DIRECTORY_VERSION 1000
#define HAS_BYTE_COUNT 0x40000000U
#define NEW_CLASS 0xffffffffU
#define IS_REFERENCED 16
#define OLDEST_TREE 18
#define NEWEST_TREE 20
#define MAX_TREES 1000

GArray *mi_root_list_trees(GBytes *file, GError **error) {
  MiRootReader reader = mi_root_reader_at(file, 0);
  const guint8 *magic = mi_root_take(&reader, 4);
  if (!magic || memcmp(magic, "root", 4) != 0)
    return mi_fail_null(error, MI_ERROR_FORMAT, _("It does not start as a ROOT file does."));
  int width = mi_root_number(&reader, 4) >= WIDE_FILE_VERSION ? 8 : 4;
  guint64 begin = mi_root_number(&reader, 4);
  mi_root_take(&reader, 2 * width + 8); // the end and the free list
  reader = mi_root_reader_at(file, begin + mi_root_number(&reader, 4));
  width = mi_root_number(&reader, 2) > WIDE_DIRECTORY_VERSION ? 8 : 4;
  mi_root_take(&reader, 16 + 2 * width); // dates, sizes, itself and its parent
  guint64 position = mi_root_number(&reader, width);
  reader = mi_root_reader_at(file, position);
  reader = mi_root_reader_at(file, position + mi_root_key(&reader).key_bytes);
  g_autoptr(GArray) trees = g_array_new(FALSE, FALSE, sizeof(MiRootKey));
  for (guint64 left = mi_root_number(&reader, 4); position && left > 0 && !reader.failed; left--) {
    MiRootKey key = mi_root_key(&reader);
    if (!g_str_equal(key.class_name, "TTree") || trees->len == MAX_TREES)
      continue;
    guint same = 0;
    while (same < trees->len && !g_str_equal(g_array_index(trees, MiRootKey, same).name, key.name))
      same++;
    if (same == trees->len)
      g_array_append_val(trees, key);
    else if (key.cycle > g_array_index(trees, MiRootKey, same).cycle)
      g_array_index(trees, MiRootKey, same) = key;
  }
  if (reader.failed || !position)
    return mi_fail_null(
        error, MI_ERROR_FORMAT,
        _("It is cut short, or was never closed: its list of contents is missing."));
  return g_steal_pointer(&trees);
}

// An object starts with its length, so it is entered and passed over at once.
static MiRootReader enter(MiRootReader *outer, guint *version) {
  guint32 count = mi_root_number(outer, 4);
  outer->failed |= !(count & HAS_BYTE_COUNT);
  const guint8 *start = mi_root_take(outer, count & (HAS_BYTE_COUNT - 1));
  MiRootReader inner = {start, start ? outer->next : NULL, !start};
  guint found = mi_root_number(&inner, 2);
  if (version)
    *version = found;
  return inner;
}

static void skip_objects(MiRootReader *reader, int count) {
  while (count-- > 0)
    enter(reader, NULL);
}

static void skip_base(MiRootReader *reader) {
  mi_root_take(reader, 6);
  mi_root_take(reader, mi_root_number(reader, 4) & IS_REFERENCED ? 2 : 0);
}

// The title of a plain branch is its name, a slash and a letter.
static gboolean find_element(MiElement *element, const char *title) {
  static const char letters[] = "bBsSiIlLFD"; // in the order of MiElement
  const char *slash = strchr(title, '/');
  const char *letter = slash && slash[1] && !slash[2] ? strchr(letters, slash[1]) : NULL;
  *element = letter ? letter - letters : 0;
  return letter && !strchr(title, '[');
}

static gboolean parse_branch(MiRootTree *tree, MiRootReader *item) {
  guint version = 0;
  MiRootReader reader = enter(item, &version), named = enter(&reader, NULL);
  MiRootBranch branch = {0};
  char title[MI_ROOT_NAME_SIZE];
  skip_base(&named);
  mi_root_string(&named, branch.name);
  mi_root_string(&named, title);
  if (named.failed || !find_element(&branch.element, title))
    return !item->failed;
  skip_objects(&reader, 1);
  mi_root_take(&reader, 12);
  guint64 n_baskets = mi_root_number(&reader, 4);
  mi_root_take(&reader, 8);
  skip_objects(&reader, version >= 13);
  mi_root_take(&reader, 4);
  guint64 room = mi_root_number(&reader, 4);
  mi_root_take(&reader, 4);
  branch.stored = mi_root_number(&reader, 8);
  mi_root_take(&reader, 24);
  skip_objects(&reader, 3);
  mi_root_take(&reader, 1 + 4 * room + 1); // the baskets' sizes
  MiRootReader first_entries = reader;
  mi_root_take(&reader, 8 * room + 1);
  if (reader.failed || n_baskets > room)
    return FALSE;
  mi_root_take(&first_entries, 8 * n_baskets);
  branch.stored = n_baskets < room ? mi_root_number(&first_entries, 8) : branch.stored;
  branch.baskets = g_array_new(FALSE, FALSE, sizeof(guint64));
  branch.buffer = g_byte_array_new();
  for (guint64 i = 0; i < n_baskets; i++)
    g_array_append_vals(branch.baskets, &(guint64){mi_root_number(&reader, 8)}, 1);
  g_array_append_val(tree->branches, branch);
  return !reader.failed;
}

static gboolean parse_branches(MiRootTree *tree, MiRootReader *outer) {
  MiRootReader reader = enter(outer, NULL);
  skip_base(&reader);
  mi_root_string(&reader, NULL);
  guint64 count = mi_root_number(&reader, 4);
  mi_root_take(&reader, 4);
  for (; count > 0 && !reader.failed; count--) {
    guint32 length = mi_root_number(&reader, 4);
    const guint8 *start =
        length & HAS_BYTE_COUNT ? mi_root_take(&reader, length & (HAS_BYTE_COUNT - 1)) : NULL;
    if (!start)
      continue;
    MiRootReader item = {start, reader.next};
    if (mi_root_number(&item, 4) == NEW_CLASS)
      while (mi_root_number(&item, 1) != 0)
        continue;
    if (!parse_branch(tree, &item))
      return FALSE;
  }
  return !reader.failed;
}

static void clear_branch(gpointer data) {
  MiRootBranch *branch = data;
  g_array_unref(branch->baskets);
  g_byte_array_unref(branch->buffer);
}

MiRootTree *mi_root_tree_open(GBytes *file, const MiRootKey *key, GError **error) {
  g_autoptr(GByteArray) payload = g_byte_array_sized_new(1);
  if (!mi_root_payload(payload, file, key, error))
    return NULL;
  g_autoptr(MiRootTree) tree = g_new(MiRootTree, 1);
  *tree = (MiRootTree){g_bytes_ref(file), 0, g_array_new(FALSE, FALSE, sizeof(MiRootBranch))};
  g_array_set_clear_func(tree->branches, clear_branch);
  guint version = 0;
  MiRootReader reader =
      enter(&(MiRootReader){payload->data, payload->data + payload->len}, &version);
  skip_objects(&reader, 4); // its name, and how it is drawn
  tree->entries = mi_root_number(&reader, 8);
  mi_root_take(&reader, 56); // byte counts, a weight and intervals
  guint64 clusters = version >= 19 ? mi_root_number(&reader, 4) : 0;
  mi_root_take(&reader, 48); // limits
  mi_root_take(&reader, version >= 19 ? 2 * (1 + 8 * clusters) : 0);
  skip_objects(&reader, version >= 20);
  if (version < OLDEST_TREE || version > NEWEST_TREE || !parse_branches(tree, &reader))
    return mi_fail_null(error, MI_ERROR_FORMAT,
                        _("Its tree is damaged, or its version %u is not one from %d to %d."),
                        version, OLDEST_TREE, NEWEST_TREE);
  return g_steal_pointer(&tree);
}

void mi_root_tree_free(MiRootTree *tree) {
  g_bytes_unref(tree->file);
  g_array_unref(tree->branches);
  g_free(tree);
}

MiRootBranch *mi_root_tree_branch(const MiRootTree *tree, const char *name) {
  for (guint i = 0; i < tree->branches->len; i++)
    if (g_str_equal(g_array_index(tree->branches, MiRootBranch, i).name, name))
      return &g_array_index(tree->branches, MiRootBranch, i);
  return NULL;
}

static gboolean load_basket(MiRootBranch *branch, GBytes *file, GError **error) {
  if (branch->next_basket == branch->baskets->len)
    return mi_fail(error, MI_ERROR_FORMAT, _("The branch “%s” ends early."), branch->name);
  guint64 position = g_array_index(branch->baskets, guint64, branch->next_basket++);
  MiRootReader reader = mi_root_reader_at(file, position);
  MiRootKey key = mi_root_key(&reader);
  key.position = position;
  mi_root_take(&reader, 10); // the basket's version and buffer sizes
  gsize count = mi_root_number(&reader, 4);
  if (!reader.failed && !mi_root_payload(branch->buffer, file, &key, error))
    return FALSE;
  if (reader.failed || !g_str_equal(key.class_name, "TBasket") ||
      count * mi_element_size(branch->element) > branch->buffer->len)
    return mi_fail(error, MI_ERROR_FORMAT, _("The branch “%s” is damaged at byte %zu."),
                   branch->name, (gsize)position);
  mi_elements_swap_bytes(branch->buffer->data, branch->element, count);
  branch->next = 0;
  branch->available = count;
  return TRUE;
}

gboolean mi_root_branch_next(MiRootBranch *branch, GBytes *file, double *value, GError **error) {
  while (branch->next == branch->available)
    if (!load_basket(branch, file, error))
      return FALSE;
  *value = mi_element_get(branch->buffer->data, branch->element, branch->next++);
  return TRUE;
}
