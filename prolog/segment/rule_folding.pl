:- module(rule_folding,
          [ fold_term/3                 % +Module, +Term, -Folded
          ]).
:- use_module(library(apply)).
:- use_module(library(lists)).

/** <module> Folding the constants in users' rules

Text is posted folded, so a rule must be folded too if it is to match in either script. The
grammar's module says how, with a fact rule_folds(Char, Folded) for each character in its sources.
*/

%!  fold_term(+Module, +Term, -Folded) is det.
%
%   Folds the data in a rule or a clause, but neither the names of symbols and predicates nor
%   tags. Terminals are also put as text is posted, one character each, so that `[把手]`
%   and `"把手"` mean `[把,手]`, and `[3]` means `['3']`.
fold_term(Module, Term, Folded) :-
    fold_code(Module, Term, Folded).

fold_code(_, Term, Term) :-
    ( var(Term) ; atom(Term) ; Term = join(_) ),
    !.
fold_code(Module, Text, Tokens) :-
    string(Text),
    !,
    terminal(Module, Text, Tokens).
fold_code(Module, Terminals, Tokens) :-
    is_list(Terminals),
    !,
    maplist(terminal(Module), Terminals, Nested),
    append(Nested, Tokens).
fold_code(Module, word(Spelling), word(Word)) :-
    spelling(Spelling, Text),
    !,
    fold_data(Module, Text, Word).
fold_code(Module, word(Spelling, Tag), word(Word, Tag)) :-
    !,
    fold_code(Module, word(Spelling), word(Word)).
fold_code(Module, Term, Folded) :-
    compound(Term),
    !,
    compound_name_arguments(Term, Name, Arguments),
    (   connective(Name)
    ->  maplist(fold_code(Module), Arguments, FoldedArguments)
    ;   maplist(fold_data(Module), Arguments, FoldedArguments)
    ),
    compound_name_arguments(Folded, Name, FoldedArguments).
fold_code(_, Term, Term).

connective(Name) :-
    memberchk(Name, [ ',', ;, ->, *->, '|', \+, :-, {}, !, #, :, \, @, @@, $$, '::>', '<:>',
                      '-\\', '/-', ==>, <=>, optional, gpragma, pragma
                    ]).

spelling(Spelling, Text) :-
    (   is_list(Spelling)
    ->  maplist(atomic, Spelling),
        atomic_list_concat(Spelling, Text)
    ;   atomic(Spelling),
        format(atom(Text), '~w', [Spelling])
    ).

terminal(Module, Terminal, Tokens) :-
    (   atomic(Terminal)
    ->  atom_chars(Terminal, Chars),
        maplist(fold_char(Module), Chars, Tokens)
    ;   Tokens = [Terminal]
    ).

fold_data(Module, Term, Folded) :-
    (   compound(Term)
    ->  mapargs(fold_data(Module), Term, Folded)
    ;   ( atom(Term) ; string(Term) )
    ->  atom_chars(Term, Chars),
        maplist(fold_char(Module), Chars, FoldedChars),
        ( atom(Term) -> atom_chars(Folded, FoldedChars) ; string_chars(Folded, FoldedChars) )
    ;   Folded = Term
    ).

fold_char(Module, Char, Folded) :-
    (   Module:rule_folds(Char, Other)
    ->  Folded = Other
    ;   Folded = Char
    ).
