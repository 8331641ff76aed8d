:- module(chrg_exception_messages,
          [ syntax_message/3,           % +Error, +Written, -Message
            full_width_hint/2,          % +Text, -Hint
            exception_text/2            % +Exception, -Text
          ]).
:- encoding(utf8).
:- set_module(base(system)).
:- use_module(library(aggregate), [aggregate_all/3]).
:- use_module(library(apply)).
:- use_module(library(lists)).

/** <module> Prolog's syntax errors and exceptions in plain words

These messages serve both for grammars and for queries. A syntax error gets a hint about its
likely cause, which is guessed from the text that could not be read.
*/

% Prolog's own message is cut off after this many characters. The limit is arbitrary.
longest_message(500).

%!  syntax_message(+Error, +Written, -Message) is det.
%
%   Message explains why the text Written could not be read.

syntax_message(Error, Written, Message) :-
    exception_text(error(Error, _), Cause),
    string_codes(Written, Codes),
    phrase(stripped(StrippedCodes), Codes),
    string_codes(Stripped, StrippedCodes),
    once(syntax_hint(Error, Stripped, Hint)),
    format(string(Message), '~w ~w', [Cause, Hint]).

%!  stripped(-Codes)// is det.
%
%   Codes is the text without the parts in which any punctuation is legitimate: line comments,
%   quoted text, and list elements that are a single non-ASCII character.

stripped(Codes) -->
    (   "%"
    ->  up_to(0'\n),
        stripped(Codes)
    ;   [Quote], { memberchk(Quote, `'"`) }
    ->  up_to(Quote),
        stripped(Codes)
    ;   [Before, Token], { memberchk(Before, `[,`), Token > 127 }, next_is(`,]`)
    ->  { Codes = [Before|Rest] },
        stripped(Rest)
    ;   [Code]
    ->  { Codes = [Code|Rest] },
        stripped(Rest)
    ;   { Codes = [] }
    ).

up_to(End) -->
    (   [Code]
    ->  ( { Code == End } -> [] ; up_to(End) )
    ;   []
    ).

next_is(Codes), [Code] -->
    [Code],
    { memberchk(Code, Codes) }.

%!  syntax_hint(+Error, +Stripped, -Hint) is multi.
%
%   Hint is a possible remedy for Error in the text Stripped. Only the first solution is used.

syntax_hint(_, Stripped, "A comment starts with `%`.") :-
    split_string(Stripped, "\n", " \t", Lines),
    member(Line, Lines),
    member(Start, ["#", "//"]),
    string_concat(Start, _, Line).
syntax_hint(_, Stripped, Hint) :-
    full_width_hint(Stripped, Hint).
syntax_hint(_, Stripped, Hint) :-
    member(Old-New, [grammar_symbols-chrg_symbols, abducibles-chrg_abducibles]),
    sub_atom(Stripped, _, _, _, Old),
    \+ sub_atom(Stripped, _, _, _, New),
    format(string(Hint), 'The declaration is spelt `~w`.', [New]).
syntax_hint(syntax_error(Kind), _, "Close the quote. Inside quotes, write \\' and \\\\.") :-
    ( Kind = end_of_file_in_quoted(_) ; Kind = undefined_char_escape(_) ).
syntax_hint(syntax_error(end_of_file_in_block_comment), _, "Close the comment with `*/`.").
syntax_hint(_, Stripped, Hint) :-
    member(Open-Close, ['('-')', '['-']', '{'-'}']),
    count(Stripped, Open, Opened),
    count(Stripped, Close, Closed),
    Opened =\= Closed,
    format(string(Hint), 'Each `~w` needs its `~w`.', [Open, Close]).
syntax_hint(_, Stripped, "A full stop seems to be missing between two rules.") :-
    maplist(count(Stripped), ['::>', '<:>', '==>', '<=>', ':-'], Counts),
    sum_list(Counts, Arrows),
    Arrows > 1.
syntax_hint(syntax_error(end_of_file), _, "End the rule with a full stop.").
syntax_hint(_, Stripped, "The arrows are `::>` and `<:>`.") :-
    member(Mistyped, [' :> ', ' ::= ', ' :: ', ' <: ', ' <::> ', ' :>> ', ' ::-> ']),
    sub_atom(Stripped, _, _, _, Mistyped).
syntax_hint(_, Stripped, "Contexts are written `Left -\\ Core /- Right`.") :-
    member(Mistyped, [' -/ ', ' \\- ']),
    sub_atom(Stripped, _, _, _, Mistyped).
syntax_hint(_, Stripped, "Put spaces around `...` and `$$`, and write `(...):R`.") :-
    member(Mistyped, ['...$', '$...', '...:', '$$!', '...!']),
    sub_atom(Stripped, _, _, _, Mistyped).
syntax_hint(_, Stripped, "A cut before `|` needs parentheses: `(!)`.") :-
    sub_atom(Stripped, _, _, _, '! |').
syntax_hint(_, _, "Look for a missing comma or full stop, and put quotes around punctuation.").

count(Text, Part, Count) :-
    aggregate_all(count, sub_atom(Text, _, _, _, Part), Count).

%!  full_width_hint(+Text, -Hint) is semidet.
%
%   Text holds full-width punctuation that was probably meant as ASCII, and Hint says what to
%   write in its place.

full_width_hint(Text, Hint) :-
    atom_chars(Text, Characters),
    phrase(replacements(All), Characters),
    list_to_set(All, [First|Others]),
    atomic_list_concat([First|Others], ', ', List),
    format(string(Hint),
           'Full-width punctuation was typed for ASCII, as a Chinese input method does: write ~w. \c
            To match such a character, quote it.',
           [List]).

replacements(Suggestions) -->
    (   mistyped(Typed, Ascii)
    ->  { format(atom(Suggestion), '`~w` for `~w`', [Ascii, Typed]),
          Suggestions = [Suggestion|Rest]
        },
        replacements(Rest)
    ;   [_]
    ->  replacements(Suggestions)
    ;   { Suggestions = [] }
    ).

%!  mistyped(-Typed, -Ascii)// is nondet.
%
%   The text starts with Typed, which a Chinese input method gives when one types Ascii. It
%   gives `、` for both slashes, and people also use that for a comma, so the context decides.

mistyped(Typed, Ascii) -->
    { member(Typed-Ascii,
             [ '-、'-'-\\', '－、'-'-\\', '、-'-'/-', '、－'-'/-', '、=='-'\\==', '、='-'\\=',
               '、+'-'\\+', '……'-'...', '——'-'_'
             ]),
      atom_chars(Typed, Characters)
    },
    Characters.
mistyped('、', /) -->
    [Letter, '、', Arity],
    { Letter @>= a, Letter @=< z, char_type(Arity, digit(_)) }.
mistyped(Character, Ascii) -->
    [Character],
    { ascii_for(Character, Ascii) }.

% The full-width forms U+FF01 to U+FF5E lie at a fixed offset from their ASCII characters.
ascii_for(Character, Ascii) :-
    char_code(Character, Code),
    between(0xFF01, 0xFF5E, Code),
    !,
    Narrow is Code - 0xFEE0,
    code_type(Narrow, punct),
    char_code(Ascii, Narrow).
ascii_for(Character, Ascii) :-
    memberchk(Character-Ascii,
              [ '。'-'.', '、'-',', '【'-'[', '】'-']', '《'-'<', '》'-'>', '‘'-'\'', '’'-'\'',
                '“'-'"', '”'-'"', '…'-'...', '—'-'-', '￥'-'$', '¥'-'$', '「'-'{',
                '」'-'}', '『'-'{', '』'-'}', '〈'-'<', '〉'-'>', '–'-'-', '−'-'-'
              ]).

%!  exception_text(+Exception, -Text) is det.
%
%   Text is a sentence that describes Exception, without the names of internal modules.

exception_text(chrg_problem(Message), Text) :-
    !,
    format(string(Text), '~w', [Message]).
exception_text(error(existence_error(procedure, Culprit), _), Text) :-
    !,
    strip_module(Culprit, _, Indicator),
    format(string(Text), '`~q` is not defined.', [Indicator]).
exception_text(error(resource_error(_), _), "It ran out of memory.") :-
    !.
exception_text(error(Error, Context), Text) :-
    (   nonvar(Context),
        Context = context(system:Name/Arity, Detail),
        atom(Name)
    ->  Shown = context(Name/Arity, Detail)
    ;   true
    ),
    catch(( '$messages':translate_message(error(Error, Shown), Lines, []),
            with_output_to(string(Printed), print_message_lines(current_output, '', Lines))
          ), error(_, _), fail),
    !,
    normalize_space(string(Whole), Printed),
    longest_message(Longest),
    (   sub_string(Whole, 0, Longest, _, Start)
    ->  string_concat(Start, "...", Text)
    ;   sub_string(Whole, _, 1, 0, ".")
    ->  Text = Whole
    ;   string_concat(Whole, ".", Text)
    ).
exception_text(Exception, Text) :-
    format(string(Text), 'The exception `~W` was not caught.',
           [Exception, [quoted(true), numbervars(true), max_depth(10)]]).
