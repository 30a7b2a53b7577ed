// A failure must not jump across expat, so each handler does its work in an attempt of its own.
#include "dae/xml.h"

#include <expat.h>

#include "dae/elements.h"
#include "dae/text.h"

// Since 2.9 these functions have 64 in their names, and the old ones are deprecated.
#if XML_MAJOR_VERSION * 100 + XML_MINOR_VERSION >= 209
#define CURRENT(what, reader) ((uint32_t)XML_GetCurrent##what##64((reader)->parser))
#else
#define CURRENT(what, reader) ((uint32_t)XML_GetCurrent##what((reader)->parser))
#endif

enum { PIECE_SIZE = 1 << 16, LARGEST_PIECE = 1 << 27, LONG_TEXT = 128 };

typedef struct xml_reader {
    XML_Parser parser;
    const sio_file *file;
    dae_encoding encoding;
    bool has_failed;
    uint64_t event_count;
    uint32_t given_size;   // that expat has had, modulo 2^32
    uint32_t unseen_lines; // that it has not
    bool is_at_numbers;    // all it was given is parsed, and ended with the start tag of a list
    const char *tag, **attributes; // of the element that is being opened
    dae_grower grower;
} xml_reader;

static uint32_t current_line(const xml_reader *reader) {
    return CURRENT(LineNumber, reader) + reader->unseen_lines;
}

static void handle(xml_reader *reader, sio_task *task) {
    if (reader->has_failed) return;
    reader->event_count++;
    reader->grower.line = current_line(reader);
    if (sio_attempt(reader->grower.tree->ctx, task, reader)) return;
    reader->has_failed = true;
    XML_StopParser(reader->parser, XML_FALSE);
}

static void open_element(sio_context *ctx, void *argument) {
    (void)ctx;
    xml_reader *reader = argument;
    dae_open_element(&reader->grower, reader->tag, reader->attributes);
}

static void close_element(sio_context *ctx, void *reader) {
    (void)ctx;
    dae_close_element(&((xml_reader *)reader)->grower);
}

static void drain_text(sio_context *ctx, void *reader) {
    (void)ctx;
    dae_drain_text(&((xml_reader *)reader)->grower);
}

static void refuse_doctype(sio_context *ctx, void *reader) {
    sio_fail(ctx, SIO_UNSUPPORTED,
             "line %lu: the file has a DTD, which COLLADA does not use and whose entities shapeio "
             "does not expand; remove the <!DOCTYPE>",
             (unsigned long)current_line(reader));
}

static void XMLCALL on_start(void *argument, const char *tag, const char **attributes) {
    xml_reader *reader = argument;
    reader->tag = tag;
    reader->attributes = attributes;
    handle(reader, open_element);
    uint32_t end = CURRENT(ByteIndex, reader) + CURRENT(ByteCount, reader);
    reader->is_at_numbers = end == reader->given_size && dae_holds_numbers(reader->grower.open);
}

static void XMLCALL on_end(void *reader, const char *tag) {
    (void)tag;
    ((xml_reader *)reader)->is_at_numbers = false;
    handle(reader, close_element);
}

static void XMLCALL on_text(void *argument, const char *text, int length) {
    xml_reader *reader = argument;
    dae_grower *grower = &reader->grower;
    for (size_t left = (size_t)length; left && !reader->has_failed;) {
        if (grower->pending_size == DAE_PENDING_SIZE) handle(reader, drain_text);
        size_t size = SIO_MIN(left, DAE_PENDING_SIZE - grower->pending_size);
        memcpy(grower->pending + grower->pending_size, text, size);
        grower->pending_size += size;
        text += size;
        left -= size;
    }
}

static void XMLCALL on_doctype(void *reader, const char *name, const char *system_id,
                               const char *public_id, int has_subset) {
    (void)name, (void)system_id, (void)public_id, (void)has_subset;
    handle(reader, refuse_doctype);
}

// Returns only if the document is whole, and the fault lies after it.
static void explain_fault(xml_reader *reader, bool is_at_end) {
    dae_tree *tree = reader->grower.tree;
    const dae_element *open = reader->grower.open;
    enum XML_Error code = XML_GetErrorCode(reader->parser);
    uint32_t line = current_line(reader);
    if (reader->has_failed) sio_fail_again(tree->ctx);
    if (code == XML_ERROR_NO_MEMORY) sio_fail(tree->ctx, SIO_OUT_OF_MEMORY, "out of memory");
    if (tree->root && !open) {
        dae_warn(tree, line, "ignored what follows the end of the document");
        return;
    }
    if (!open) dae_fail(tree, line, "the XML is damaged: %s", XML_ErrorString(code));
    if (is_at_end) {
        dae_fail(tree, line, "the file is truncated: it ends inside the <%.40s> of line %lu",
                 open->tag, (unsigned long)open->line);
    }
    dae_fail(tree, line, "the XML is damaged inside the <%.40s> of line %lu: %s", open->tag,
             (unsigned long)open->line, XML_ErrorString(code));
}

static bool give(xml_reader *reader, sio_bytes text) {
    reader->is_at_numbers = false;
    reader->given_size += (uint32_t)text.size;
    return XML_Parse(reader->parser, (const char *)text.data, (int)text.size, XML_FALSE);
}

// The size of `text` before `letter`, or all of it.
static size_t span(sio_bytes text, uint8_t letter) {
    const uint8_t *found = memchr(text.data, letter, text.size);
    return found ? (size_t)(found - text.data) : text.size;
}

// The size of `text` before its first long stretch between two tags.
static size_t markup_size(sio_bytes text) {
    for (sio_bytes rest = text; rest.size;) {
        rest = dae_after(rest, SIO_MIN(span(rest, '>') + 1, rest.size));
        size_t size = span(rest, '<');
        if (size >= LONG_TEXT) return text.size - rest.size;
        rest = dae_after(rest, size);
    }
    return text.size;
}

static void pass_by(xml_reader *reader, sio_bytes text) {
    while (text.size) {
        size_t size = SIO_MIN(span(text, '\n') + 1, text.size);
        on_text(reader, (const char *)text.data, (int)size);
        reader->unseen_lines += text.data[size - 1] == '\n';
        text = dae_after(text, size);
    }
}

// Lists of numbers are most of a file, and expat would take a third of the time of a load just to
// look through them. So plain text after their start tag goes past it.
static bool give_markup(xml_reader *reader, sio_bytes text) {
    bool is_advancing = true;
    while (text.size && !reader->has_failed) {
        size_t size =
            reader->is_at_numbers ? span((sio_bytes){text.data, span(text, '<')}, '&') : 0;
        if (size) {
            pass_by(reader, (sio_bytes){text.data, size});
        } else {
            // Within a huge token, short pieces would each cost a scan of all of it.
            size = is_advancing ? markup_size(text) : text.size;
            uint64_t events = reader->event_count;
            if (!give(reader, (sio_bytes){text.data, size})) return false;
            is_advancing = reader->event_count > events;
        }
        text = dae_after(text, size);
    }
    return !reader->has_failed;
}

static void feed(sio_context *ctx, void *argument) {
    xml_reader *reader = argument;
    const sio_file *file = reader->file;
    dae_buffer *spare = dae_new_buffer(&reader->grower.tree->scratch);
    uint64_t size = PIECE_SIZE;
    for (uint64_t offset = reader->encoding.start; offset < file->size;) {
        sio_bytes piece = sio_file_piece(ctx, file, offset, SIO_MIN(size, file->size - offset));
        offset += piece.size;
        bool is_wide = reader->encoding.unit > 1;
        uint64_t events = reader->event_count;
        if (!(is_wide ? give(reader, piece) : give_markup(reader, dae_mend(ctx, piece, spare)))) {
            explain_fault(reader, false);
            return;
        }
        // expat scans an unfinished token anew with each piece; doubling keeps that linear.
        size = reader->event_count > events ? PIECE_SIZE : SIO_MIN(2 * size, LARGEST_PIECE);
    }
    if (!XML_Parse(reader->parser, "", 0, XML_TRUE)) explain_fault(reader, true);
}

void dae_read_tree(dae_tree *tree, const sio_file *file) {
    sio_context *ctx = tree->ctx;
    xml_reader *reader = dae_borrow(&tree->scratch, 1, sizeof *reader);
    reader->file = file;
    reader->grower.tree = tree;
    reader->grower.geometry_scratch.ctx = ctx;
    reader->encoding =
        dae_encoding_of(sio_file_piece(ctx, file, 0, SIO_MIN(file->size, DAE_SAMPLE_SIZE)));
    reader->unseen_lines = reader->encoding.line_count;
    if (reader->encoding.unit > 2) {
        sio_fail(ctx, SIO_UNSUPPORTED, "line 1: the file is in UTF-32; save it as UTF-8");
    }
    reader->parser = XML_ParserCreate(reader->encoding.name);
    if (!reader->parser) sio_fail(ctx, SIO_OUT_OF_MEMORY, "out of memory");
    XML_SetUserData(reader->parser, reader);
    XML_SetElementHandler(reader->parser, on_start, on_end);
    XML_SetCharacterDataHandler(reader->parser, on_text);
    XML_SetStartDoctypeDeclHandler(reader->parser, on_doctype);
    bool has_succeeded = sio_attempt(ctx, feed, reader);
    XML_ParserFree(reader->parser);
    if (!has_succeeded) sio_fail_again(ctx);
}
