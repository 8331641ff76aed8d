:- module(chrg_invisible,
          [ without_invisible/2         % +Text, -Clean
          ]).
:- use_module(library(lists)).

/** <module> Dropping characters that an author cannot see

Concatenated files may hold a second byte-order mark, and text pasted from the web may hold
zero-width spaces and direction marks. Prolog would take them as part of the program, and report
errors that have no visible cause. Inside quotes they may be intended, so this module scans just
enough of Prolog's syntax to tell what is quoted.
*/

%!  without_invisible(+Text, -Clean) is det.
%
%   Clean is Text without invisible characters, except for those in quotes and comments.

without_invisible(Text, Clean) :-
    findall(Code, invisible(Code), Invisible),
    string_codes(Separators, Invisible),
    (   split_string(Text, Separators, "", [_])
    ->  Clean = Text
    ;   string_codes(Text, Codes),
        drop_invisible(Codes, Kept),
        string_codes(Clean, Kept)
    ).

invisible(Code) :-
    invisible_range(First, Last),
    between(First, Last, Code).

invisible_range(0x1A, 0x1A).            % the end-of-file character of DOS
invisible_range(0xAD, 0xAD).            % soft hyphen
invisible_range(0x61C, 0x61C).          % Arabic letter mark
invisible_range(0x180E, 0x180E).        % Mongolian vowel separator
invisible_range(0x200B, 0x200F).        % zero-width space and joiners, direction marks
invisible_range(0x202A, 0x202E).        % direction embeddings and overrides
invisible_range(0x2060, 0x2064).        % word joiner, invisible operators
invisible_range(0x2066, 0x2069).        % direction isolates
invisible_range(0xFEFF, 0xFEFF).        % byte-order mark

% A shortcut that spares most characters the search of the table above. Neither printable ASCII
% nor the blocks from CJK punctuation to the unified ideographs overlap any of its ranges.
is_in_visible_range(Code) :-
    ( between(0x20, 0x7E, Code) ; between(0x3000, 0x9FFF, Code) ).

drop_invisible([], []).
drop_invisible([Code|Codes], Kept) :-
    (   \+ is_in_visible_range(Code),
        invisible(Code)
    ->  drop_invisible(Codes, Kept)
    ;   Kept = [Code|More],
        verbatim(Code, Codes, Rest, More, Tail),
        drop_invisible(Rest, Tail)
    ).

%!  verbatim(+First, +Codes, -Rest)// is det.
%
%   If the character First opens a comment, a quoted text or a number such as 0'a or 16'FF, copy
%   that much of Codes to the list unchanged. Rest is what follows.

verbatim(0'%, Codes, Rest) -->
    !,
    copy_through(`\n`, plain, Codes, Rest).
verbatim(0'/, [0'*|Codes], Rest) -->
    !,
    `*`,
    copy_through(`*/`, plain, Codes, Rest).
verbatim(Quote, Codes, Rest) -->
    { memberchk(Quote, `'"\``) },
    !,
    copy_through([Quote], escaping, Codes, Rest).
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

%!  copy_through(+End, +Mode, +Codes, -Rest)// is det.
%
%   Copy Codes up to and including the sequence End. Mode is `escaping` if a backslash escapes
%   the next character, and else `plain`.

copy_through(End, Mode, Codes, Rest) -->
    (   { append(End, Rest, Codes) }
    ->  End
    ;   { Mode == escaping, escape(Codes, Escape, Later) }
    ->  Escape,
        copy_through(End, Mode, Later, Rest)
    ;   { Codes = [Code|Later] }
    ->  [Code],
        copy_through(End, Mode, Later, Rest)
    ;   { Rest = [] }
    ).

% A numeric escape such as \x41\ ends in a backslash that escapes nothing.
escape([0'\\, Code|Codes], [0'\\, Code|Escape], Rest) :-
    (   ( Code == 0'x ; between(0'0, 0'7, Code) ),
        numeric_escape_end(Codes, Escape, Rest)
    ->  true
    ;   Escape = [],
        Rest = Codes
    ).

numeric_escape_end([Code|Codes], [Code|Escape], Rest) :-
    (   Code == 0'\\
    ->  Escape = [],
        Rest = Codes
    ;   code_type(Code, xdigit(_)),
        numeric_escape_end(Codes, Escape, Rest)
    ).
