:- module(chrg_invisible,
          [ without_invisible/2         % +Text, -Clean
          ]).
:- use_module(library(lists)).

/** <module> Dropping characters that an author cannot see

Joined files hold a second byte-order mark, and text pasted from the web holds zero-width
spaces and direction marks. Prolog reads them as symbols.
*/

%!  without_invisible(+Text, -Clean) is det.
%
%   Clean is Text without such characters, except in quotes, where they may be meant.

without_invisible(Text, Clean) :-
    findall(Code, invisible(Code), Invisible),
    string_codes(Separators, Invisible),
    (   split_string(Text, Separators, "", [_])
    ->  Clean = Text
    ;   string_codes(Text, Codes),
        code(Codes, Kept),
        string_codes(Clean, Kept)
    ).

invisible(Code) :-
    member(First-Last, [ 0x1A-0x1A, 0xAD-0xAD, 0x61C-0x61C, 0x180E-0x180E, 0x200B-0x200F,
                         0x202A-0x202E, 0x2060-0x2064, 0x2066-0x2069, 0xFEFF-0xFEFF
                       ]),
    between(First, Last, Code).

is_common(Code) :-
    ( between(0x20, 0x7E, Code) ; between(0x3000, 0x9FFF, Code) ).

code([], []).
code([Code|Codes], Kept) :-
    (   \+ is_common(Code),
        invisible(Code)
    ->  code(Codes, Kept)
    ;   Kept = [Code|More],
        verbatim(Code, Codes, Rest, More, Tail),
        code(Rest, Tail)
    ).

% verbatim(+First, +Codes, -Rest, -Kept, ?Tail) keeps what First begins: a comment, a quoted
% text or a number like 0'a.
verbatim(0'%, Codes, Rest) -->
    !,
    through(`\n`, plain, Codes, Rest).
verbatim(0'/, [0'*|Codes], Rest) -->
    !,
    `*`,
    through(`*/`, plain, Codes, Rest).
verbatim(Quote, Codes, Rest) -->
    { memberchk(Quote, `'"\``) },
    !,
    through([Quote], escaping, Codes, Rest).
verbatim(0'0, [0'\', Code|Codes], Rest) -->
    !,
    [0'\', Code],
    (   { memberchk([Code, Next], [`''`, [0'\\, _]]), Codes = [Next|Rest] }
    ->  [Next]
    ;   { Rest = Codes }
    ).
verbatim(Digit, [0'\'|Rest], Rest) -->
    { between(0'1, 0'9, Digit) },
    !,
    `'`.
verbatim(_, Rest, Rest) -->
    [].

through(End, Mode, Codes, Rest) -->
    (   { append(End, Rest, Codes) }
    ->  End
    ;   { Mode == escaping, escape(Codes, Escape, Later) }
    ->  Escape,
        through(End, Mode, Later, Rest)
    ;   { Codes = [Code|Later] }
    ->  [Code],
        through(End, Mode, Later, Rest)
    ;   { Rest = [] }
    ).

% A numeric escape such as \x41\ ends in a backslash that escapes nothing.
escape([0'\\, Code|Codes], [0'\\, Code|Escape], Rest) :-
    (   ( Code == 0'x ; between(0'0, 0'7, Code) ),
        closed_number(Codes, Escape, Rest)
    ->  true
    ;   Escape = [],
        Rest = Codes
    ).

closed_number([Code|Codes], [Code|Escape], Rest) :-
    (   Code == 0'\\
    ->  Escape = [],
        Rest = Codes
    ;   code_type(Code, xdigit(_)),
        closed_number(Codes, Escape, Rest)
    ).
