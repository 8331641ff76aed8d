:- module(rule_folding,
          [ fold_term/2,                % +Term, -Folded
            fold_char/2                 % +Char, -Folded
          ]).
:- use_module(library(apply)).
:- use_module(library(lists)).

/** <module> Folding the constants in users' rules

Text is posted folded, so a rule must be folded too if it is to match in either script. Python
is asked how, since no table could foresee the files that a rule file includes.
*/

%!  fold_term(+Term, -Folded) is det.
%
%   Folds the data in a rule or a clause, but neither the names of symbols and predicates nor
%   tags. Terminals are also put as text is posted, one character each, so that `[把手]`
%   and `"把手"` mean `[把,手]`, and `[3]` means `['3']`.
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

terminal(Terminal, Tokens) :-
    (   atomic(Terminal)
    ->  atom_chars(Terminal, Chars),
        maplist(fold_char, Chars, Tokens)
    ;   Tokens = [Terminal]
    ).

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
fold_char(Char, Folded) :-
    janus:py_call('chrg_py.text':fold(Char), Folded).
