#include "builtins/ego/packages/strings.h"

#include "builtins/ego/packages/member.h"
#include "builtins/ego/packages/printf.h"

namespace polyscript::ego {
namespace strings {
namespace {

Value format(Call& call) { return Value::string(formatted(call)); }

constexpr Builtin kMembers[] = {
    member("strings.Compare(a, b)", compare, Tag::kInt, "-1, 0 or 1, by the order of the bytes."),
    member("strings.EqualFold(a, b)", equal_fold, Tag::kBool, "Whether they differ only in case."),
    member("strings.Contains(text, part)", contains, Tag::kBool, "Whether the part occurs."),
    member("strings.ContainsAny(text, characters)", contains_any, Tag::kBool,
           "Whether one of the characters occurs."),
    member("strings.ContainsRune(text, code)", contains_rune, Tag::kBool,
           "Whether the code point occurs."),
    member("strings.HasPrefix(text, prefix)", has_prefix, Tag::kBool, "Whether it starts so."),
    member("strings.HasSuffix(text, suffix)", has_suffix, Tag::kBool, "Whether it ends so."),
    member("strings.Count(text, part)", count, Tag::kInt,
           "How often the part occurs without overlapping."),
    member("strings.Index(text, part)", index, Tag::kInt,
           "The part's first position, in characters from 0, or -1."),
    member("strings.IndexAny(text, characters)", index_any, Tag::kInt,
           "The first position of one of the characters, or -1."),
    member("strings.IndexRune(text, code)", index_rune, Tag::kInt,
           "The first position of a code point, or -1."),
    member("strings.IndexByte(text, byte)", index_byte, Tag::kInt,
           "The first position of a byte, or -1."),
    member("strings.LastIndex(text, part)", last_index, Tag::kInt,
           "The part's last position, or -1."),
    member("strings.LastIndexAny(text, characters)", last_index_any, Tag::kInt,
           "The last position of one of the characters, or -1."),
    member("strings.LastIndexByte(text, byte)", last_index_byte, Tag::kInt,
           "The last position of a byte, or -1."),

    member("strings.Trim(text, characters)", trim_both, Tag::kString,
           "Removes those characters from both ends."),
    member("strings.TrimLeft(text, characters)", trim_left, Tag::kString,
           "Removes those characters from the start."),
    member("strings.TrimRight(text, characters)", trim_right, Tag::kString,
           "Removes those characters from the end."),
    member("strings.TrimSpace(text)", trim_space, Tag::kString,
           "Removes white space from both ends."),
    member("strings.TrimPrefix(text, prefix)", trim_prefix, Tag::kString,
           "Removes the prefix if it is there."),
    member("strings.TrimSuffix(text, suffix)", trim_suffix, Tag::kString,
           "Removes the suffix if it is there."),

    member("strings.Length(text)", length, Tag::kInt, "The number of characters."),
    member("strings.Left(text, count)", left, Tag::kString, "The first characters."),
    member("strings.Right(text, count)", right, Tag::kString, "The last characters."),
    member("strings.Substring(text, start, count)", substring, Tag::kString,
           "The characters from a position that counts from 1."),
    member("strings.Truncate(text, count)", truncate, Tag::kString,
           "At most that many characters, ending in ... if any were cut."),
    member("strings.Cut(text, separator)", cut, Tag::kTuple,
           "What is before the separator, what is after it, and whether it occurs."),
    member("strings.CutPrefix(text, prefix)", cut_prefix, Tag::kTuple,
           "The text without the prefix, and whether it was there."),
    member("strings.CutSuffix(text, suffix)", cut_suffix, Tag::kTuple,
           "The text without the suffix, and whether it was there."),
    member("strings.Split(text [, separator])", split, Tag::kArray,
           "The pieces between separators; by default the lines."),
    member("strings.SplitN(text, separator, count)", split, Tag::kArray,
           "Like Split, with the rest unsplit in the last of count pieces."),
    member("strings.SplitAfter(text, separator)", split_after, Tag::kArray,
           "Like Split, with each separator kept."),
    member("strings.SplitAfterN(text, separator, count)", split_after, Tag::kArray,
           "Like SplitN, with each separator kept."),
    member("strings.Fields(text)", fields, Tag::kArray, "The pieces between runs of white space."),
    member("strings.Chars(text)", characters, Tag::kArray, "Each character as a string."),
    member("strings.Ints(text)", code_points, Tag::kArray, "Each character's code point."),

    member("strings.Join(array, separator)", join, Tag::kString,
           "The items with the separator between them."),
    member("strings.Repeat(text, count)", repeat, Tag::kString, "The text that many times."),
    member("strings.Replace(text, old, new, count)", replace, Tag::kString,
           "Replaces the first occurrences; all if the count is negative."),
    member("strings.ReplaceAll(text, old, new)", replace, Tag::kString,
           "Replaces every occurrence."),
    member("strings.String(values...)", from_code_points, Tag::kString,
           "Joins code points and strings."),
    member("strings.Format(format, values...)", format, Tag::kString, "The same as fmt.Sprintf."),
    also_named("template", member("strings.Template(template [, data])", fill_template, Tag::kTuple,
                                  "Fills in each {{.Member}}; gives the text and an error.")),
    member("strings.ToUpper(text)", to_upper, Tag::kString, "Every letter in upper case."),
    member("strings.ToLower(text)", to_lower, Tag::kString, "Every letter in lower case."),
    member("strings.ToTitle(text)", to_title, Tag::kString, "Every letter in title case."),
    member("strings.Title(text)", title, Tag::kString, "Capitalises each word."),
    member("strings.Camel(text)", camel, Tag::kString,
           "The first letter in upper case and the rest in lower."),
    member("strings.Builder", type_constant<kBuilderType>, Tag::kNative,
           "A string that grows: WriteString, WriteRune, WriteByte, String, Len, Reset."),
};

}  // namespace
}  // namespace strings

constinit const BuiltinTable kStringsPackage = {strings::kMembers, "strings"};

}  // namespace polyscript::ego
