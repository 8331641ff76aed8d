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

/** <module> Prolog's own errors in plain words

Used for grammars and for queries alike.
*/

%!  syntax_message(+Error, +Written, -Message) is det.
%
%   Message explains why the text Written could not be read.

syntax_message(Error, Written, Message) :-
    exception_text(error(Error, _), Cause),
    string_codes(Written, Codes),
    phrase(bare_code(BareCodes), Codes),
    string_codes(Bare, BareCodes),
    once(syntax_hint(Error, Bare, Hint)),
    format(string(Message), '~w ~w', [Cause, Hint]).

% The text without its comments, quoted parts and one-character tokens.
bare_code(Codes) -->
    (   "%"
    ->  up_to(0'\n),
        bare_code(Codes)
    ;   [Quote], { memberchk(Quote, `'"`) }
    ->  up_to(Quote),
        bare_code(Codes)
    ;   [Before, Token], { memberchk(Before, `[,`), Token > 127 }, next_is(`,]`)
    ->  { Codes = [Before|Rest] },
        bare_code(Rest)
    ;   [Code]
    ->  { Codes = [Code|Rest] },
        bare_code(Rest)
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

syntax_hint(_, Bare, "A comment starts with `%`.") :-
    split_string(Bare, "\n", " \t", Lines),
    member(Line, Lines),
    member(Start, ["#", "//"]),
    string_concat(Start, _, Line).
syntax_hint(_, Bare, Hint) :-
    full_width_hint(Bare, Hint).
syntax_hint(_, Bare, Hint) :-
    member(Old-New, [grammar_symbols-chrg_symbols, abducibles-chrg_abducibles]),
    sub_atom(Bare, _, _, _, Old),
    \+ sub_atom(Bare, _, _, _, New),
    format(string(Hint), 'The declaration is spelt `~w`.', [New]).
syntax_hint(syntax_error(Kind), _, "Close the quote. Inside quotes, write \\' and \\\\.") :-
    ( Kind = end_of_file_in_quoted(_) ; Kind = undefined_char_escape(_) ).
syntax_hint(syntax_error(end_of_file_in_block_comment), _, "Close the comment with `*/`.").
syntax_hint(_, Bare, Hint) :-
    member(Open-Close, ['('-')', '['-']', '{'-'}']),
    count(Bare, Open, Opened),
    count(Bare, Close, Closed),
    Opened =\= Closed,
    format(string(Hint), 'Each `~w` needs its `~w`.', [Open, Close]).
syntax_hint(_, Bare, "A full stop seems to be missing between two rules.") :-
    maplist(count(Bare), ['::>', '<:>', '==>', '<=>', ':-'], Counts),
    sum_list(Counts, Arrows),
    Arrows > 1.
syntax_hint(syntax_error(end_of_file), _, "End the rule with a full stop.").
syntax_hint(_, Bare, "The arrows are `::>` and `<:>`.") :-
    member(Slip, [' :> ', ' ::= ', ' :: ', ' <: ', ' <::> ', ' :>> ', ' ::-> ']),
    sub_atom(Bare, _, _, _, Slip).
syntax_hint(_, Bare, "Contexts are written `Left -\\ Core /- Right`.") :-
    member(Slip, [' -/ ', ' \\- ']),
    sub_atom(Bare, _, _, _, Slip).
syntax_hint(_, Bare, "Put spaces around `...` and `$$`, and write `(...):R`.") :-
    member(Slip, ['...$', '$...', '...:', '$$!', '...!']),
    sub_atom(Bare, _, _, _, Slip).
syntax_hint(_, Bare, "A cut before `|` needs parentheses: `(!)`.") :-
    sub_atom(Bare, _, _, _, '! |').
syntax_hint(_, _, "Look for a missing comma or full stop, and put quotes around punctuation.").

count(Text, Part, Count) :-
    aggregate_all(count, sub_atom(Text, _, _, _, Part), Count).

%!  full_width_hint(+Text, -Hint) is semidet.
%
%   Text holds punctuation that was probably typed for ASCII.

full_width_hint(Text, Hint) :-
    atom_chars(Text, Characters),
    phrase(replacements(All), Characters),
    list_to_set(All, [First|Others]),
    atomic_list_concat([First|Others], ', ', List),
    format(string(Hint),
           'Full-width punctuation was typed for ASCII, as a Chinese input method does: write ~w. \c
            To match such a character, quote it.',
           [List]).

replacements(Advices) -->
    (   slip(Typed, Ascii)
    ->  { format(atom(Advice), '`~w` for `~w`', [Ascii, Typed]), Advices = [Advice|Rest] },
        replacements(Rest)
    ;   [_]
    ->  replacements(Advices)
    ;   { Advices = [] }
    ).

% An input method gives `、` for both slashes, and people also type it for a comma.
slip(Typed, Ascii) -->
    { member(Typed-Ascii,
             [ '-、'-'-\\', '－、'-'-\\', '、-'-'/-', '、－'-'/-', '、=='-'\\==', '、='-'\\=',
               '、+'-'\\+', '……'-'...', '——'-'_'
             ]),
      atom_chars(Typed, Characters)
    },
    Characters.
slip('、', /) -->
    [Letter, '、', Arity],
    { Letter @>= a, Letter @=< z, char_type(Arity, digit(_)) }.
slip(Character, Ascii) -->
    [Character],
    { ascii_for(Character, Ascii) }.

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
%   Text is a sentence about Exception, without the names of internal modules.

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
    (   sub_string(Whole, 0, 500, _, Start)
    ->  string_concat(Start, "...", Text)
    ;   sub_string(Whole, _, 1, 0, ".")
    ->  Text = Whole
    ;   string_concat(Whole, ".", Text)
    ).
exception_text(Exception, Text) :-
    format(string(Text), 'The exception `~W` was not caught.',
           [Exception, [quoted(true), numbervars(true), max_depth(10)]]).
