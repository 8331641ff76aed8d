:- module(rule_folding,
          [ fold_term/2,                % +Term, -Folded
            fold_char/2                 % +Char, -Folded
          ]).
:- use_module(library(apply)).
:- use_module(library(lists)).

/** <module> Folding the constants in users' rules

Folding maps traditional characters to simplified ones, and full-width forms to ASCII. Text is
folded before it is posted, so the constants in a rule must be folded too: `[電,視]` becomes
`[电,视]`, and then matches text in either script.

Each character is folded by a call to Python. Python could not pass a small table in advance,
because it does not know which other files a rule file will include.
*/

%!  fold_term(+Term, -Folded) is det.
%
%   Folds the data in a rule or a clause, but neither the names of symbols and predicates nor
%   tags. Terminals are also split into one atom for each character, which is how text is posted.
%   So `[把手]` and `"把手"` mean `[把,手]`, and `[3]` means `['3']`.
fold_term(Term, Term) :-
    ( var(Term) ; atom(Term) ; Term = join(_) ),
    !.
fold_term(Text, Tokens) :-
    string(Text),
    !,
    terminal(Text, Tokens).
fold_term(Terminals, Tokens) :-
    is_list(Terminals),
    !,
    maplist(terminal, Terminals, Nested),
    append(Nested, Tokens).
fold_term(word(Spelling), word(Word)) :-
    spelling(Spelling, Text),
    !,
    fold_data(Text, Word).
fold_term(word(Spelling, Tag), word(Word, Tag)) :-
    !,
    fold_term(word(Spelling), word(Word)).
fold_term(Term, Folded) :-
    compound(Term),
    !,
    compound_name_arguments(Term, Name, Arguments),
    (   connective(Name)
    ->  maplist(fold_term, Arguments, FoldedArguments)
    ;   maplist(fold_data, Arguments, FoldedArguments)
    ),
    compound_name_arguments(Folded, Name, FoldedArguments).
fold_term(Term, Term).

% The arguments of these are patterns or goals. Those of any other compound term are data.
connective(Name) :-
    memberchk(Name, [ ',', ;, ->, *->, '|', \+, :-, {}, !, #, :, \, @, @@, $$, '::>', '<:>',
                      '-\\', '/-', ==>, <=>, optional, gpragma, pragma
                    ]).

% The argument of word/1 may be written as 把手, "把手" or [把,手]. This fails for a variable.
spelling(Spelling, Text) :-
    (   is_list(Spelling)
    ->  maplist(atomic, Spelling),
        atomic_list_concat(Spelling, Text)
    ;   atomic(Spelling),
        format(atom(Text), '~w', [Spelling])
    ).

terminal(Terminal, Tokens) :-
    (   atomic(Terminal)
    ->  atom_chars(Terminal, Chars),
        maplist(fold_char, Chars, Tokens)
    ;   Tokens = [Terminal]
    ).

% Folds every atom and string in a term, and keeps its structure and its functors.
fold_data(Term, Folded) :-
    (   compound(Term)
    ->  mapargs(fold_data, Term, Folded)
    ;   ( atom(Term) ; string(Term) )
    ->  atom_chars(Term, Chars),
        maplist(fold_char, Chars, FoldedChars),
        ( atom(Term) -> atom_chars(Folded, FoldedChars) ; string_chars(Folded, FoldedChars) )
    ;   Folded = Term
    ).

%!  fold_char(+Char, -Folded) is det.
%
%   Char and Folded are atoms of one character.
fold_char(Char, Folded) :-
    janus:py_call('chrg_py.text':fold(Char), Folded).
