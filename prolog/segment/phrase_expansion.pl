:- module(phrase_expansion,
          [ expand_phrase_term/4        % +Module, +Term, +Place, -Terms
          ]).
:- use_module(library(apply)).
:- use_module(library(lists)).
:- use_module(library(occurs)).
:- use_module(library(prolog_code)).
:- use_module(rule_expansion, [grammar_rule/5]).
:- use_module(rule_folding).
:- use_module(rule_reach).

/** <module> The grammars of `find`, rewritten as they load

Each term is folded as users' rules are, and leaves these facts:

  - phrase_sees(Symbol): a head can match this token, word, `number` or `latin`. What no head can
    match is not posted.
  - phrase_fact(step(Anchors, Needs, Makes)): the rule or clause applies only in a sentence that
    holds one of the texts Anchors, unless that list is empty, and only after something of each of
    the names in Needs. It may then post or call the names in Makes.
  - phrase_fact(builds(Name, Attributes)): the grammar itself builds a symbol of the vocabulary.
  - phrase_fact(spelt(Atom)): the grammar has this Chinese constant, as it was written.
  - phrase_fact(opaque): the grammar looks into the store or makes up goals, so nothing is skipped.
*/

:- multifile user:file_search_path/2.
:- dynamic user:file_search_path/2.

% A grammar builds on a shipped one with `:- include(phrases(dates)).`
user:file_search_path(phrases, Folder) :-
    module_property(phrase_expansion, file(File)),
    file_directory_name(File, Here),
    atom_concat(Here, '/../../grammars/phrases', Folder).

%!  expand_phrase_term(+Module, +Term, +Place, -Terms) is det.
expand_phrase_term(Module, Term, Place, Terms) :-
    (   own_hook(Term, Hook)
    ->  Terms = [Hook]
    ;   own_expansion(Module, Term, Place, Own),
        foldl(rewritten, Own, Terms, [])
    ).

% The translator takes one hook, which is ours. It runs the grammar's own under another name.
own_hook((Head :- Body), (Renamed :- Body)) :-
    !,
    own_hook(Head, Renamed).
own_hook(Head, phrase_hook(Term, Place, Terms)) :-
    subsumes_term(chrg_expansion(_, _, _), Head),
    !,
    Head = chrg_expansion(Term, Place, Terms).
own_hook(Head, phrase_hook(Term, _, Terms)) :-
    subsumes_term(term_expansion(_, _), Head),
    Head = term_expansion(Term, Terms).

own_expansion(Module, Term, Place, Terms) :-
    (   current_predicate(Module:phrase_hook/3),
        Module:phrase_hook(Term, Place, Result)
    ->  ( is_list(Result) -> Terms = Result ; Terms = [Result] )
    ;   Terms = [Term]
    ).

rewritten(Term, [Rewritten|Facts], Rest) :-
    fold_term(Term, Folded),
    (   grammar_rule(Folded, _, _, _, _)
    ->  without_spaces(Folded, Rewritten)
    ;   Rewritten = Folded
    ),
    findall(Fact, ( term_fact(Rewritten, Fact) ; spelling_fact(Term, Fact) ), Found),
    sort(Found, Distinct),
    append(Distinct, Rest, Facts).

% Text is posted without the spaces beside Latin letters, so 'New York' must lose its own.
without_spaces(Term, Term) :-
    \+ compound(Term),
    !.
without_spaces([Left, Space, Right|Tokens], Kept) :-
    Space == ' ',
    ( is_letter(Left) ; is_letter(Right) ),
    !,
    without_spaces([Left, Right|Tokens], Kept).
without_spaces(Symbol, Kept) :-
    Symbol =.. [word, Word|Tag],
    atom(Word),
    !,
    atom_chars(Word, Chars),
    without_spaces(Chars, Left),
    atom_chars(Joined, Left),
    Kept =.. [word, Joined|Tag].
without_spaces('|'(Guard, Body), '|'(Guard, Body)) :-
    !.
without_spaces(Term, Kept) :-
    mapargs(without_spaces, Term, Kept).

is_letter(Token) :-
    atom(Token),
    atom_length(Token, 1),
    char_type(Token, ascii),
    char_type(Token, alpha),
    \+ char_type(Token, digit).

spelling_fact(Term, phrase_fact(spelt(Atom))) :-
    sub_term(Atom, Term),
    atom(Atom),
    atom_codes(Atom, Codes),
    max_member(Highest, Codes),
    Highest >= 0x3400.

term_fact(Term, phrase_fact(opaque)) :-
    mentions(Term, Name),
    memberchk(Name, [ =.., functor, compound_name_arguments, call, assert, asserta, assertz,
                      accept, acceptc, find_constraint, remove_constraint, find_chr_constraint,
                      current_chr_constraint, parse
                    ]).
term_fact(Term, Fact) :-
    (   grammar_rule(Term, Head, Body, _, _)
    ->  grammar_rule_fact(Head, Body, Fact)
    ;   plain_rule(Term, Head, Body)
    ->  plain_fact(Head, Body, Fact)
    ).

grammar_rule_fact(Head, Body, phrase_sees(Symbol)) :-
    element(Head, _, Symbol),
    in_vocabulary(Symbol),
    listed_choice(Symbol, Body).
grammar_rule_fact(Head, _, phrase_sees(Symbol)) :-
    element(Head, _, {Constraints}),
    posted_constraint(Constraints, Symbol).
grammar_rule_fact(_, Body, phrase_fact(builds(Name, Attributes))) :-
    (   ( Body = '|'(_, Built) -> true ; Built = Body ),
        element(Built, _, Symbol),
        in_vocabulary(Symbol)
    ;   posted_constraint(Body, Symbol)
    ),
    functor(Symbol, Name, Attributes).
grammar_rule_fact(Head, Body, phrase_fact(step(Anchors, Needs, Makes))) :-
    anchors(Head, Body, Anchors),
    findall(Name, ( element(Head, always, Symbol), is_own(Symbol), functor(Symbol, Name, _) ), Needs),
    findall(Name, ( mentions(Body, Name) ; element(Body, _, token(_)), Name = token ), Makes).

plain_fact(Head, _, phrase_sees(Symbol)) :-
    posted_constraint(Head, Symbol).
plain_fact(_, Body, phrase_fact(builds(Name, Attributes))) :-
    posted_constraint(Body, Symbol),
    functor(Symbol, Name, Attributes).
plain_fact(Head, Body, phrase_fact(step([], Needs, Makes))) :-
    findall(Name, ( element(Head, always, Part), functor(Part, Name, _) ), Needs),
    findall(Name, mentions(Body, Name), Makes).

% A clause counts as a rule that its head sets off.
plain_rule(Term, Head, Body) :-
    compound(Term),
    compound_name_arguments(Term, Name, [Left, Right]),
    (   Name == (@)
    ->  plain_rule(Right, Head, Body)
    ;   Name == pragma
    ->  plain_rule(Left, Head, Body)
    ;   memberchk(Name, [==>, <=>, :-, -->, =>]),
        Head-Body = Left-Right
    ).

% rule_reach.pl passes over a rule with symbols of the user's. Here they count as open stretches.
anchors(Head, Body, Anchors) :-
    opened(Head, Opened),
    rule_facts(Opened, Body, Facts),
    (   member(anchor(Kind, _, _, _), Facts),
        \+ memberchk(Kind, [text, number])
    ->  Anchors = []
    ;   findall(Text, ( member(anchor(Kind, Fixed, _, _), Facts), anchor_text(Kind, Fixed, Text) ),
                Anchors)
    ).

anchor_text(text, Text, Text).
anchor_text(number, _, Digit) :-
    sub_atom('0123456789', _, 1, _, Digit).

opened(Pattern, Opened) :-
    (   parts(Pattern, _, _)
    ->  mapargs(opened, Pattern, Opened)
    ;   is_own(Pattern)
    ->  Opened = all
    ;   Opened = Pattern
    ).

%!  element(+Pattern, ?When, -Element) is nondet.
%
%   Element is a part of a head or a body, and When is `always` if every match has it.
element(Pattern, When, Element) :-
    nonvar(Pattern),
    (   parts(Pattern, Parts, Certainty)
    ->  ( Certainty == always -> Inner = When ; When = Certainty ),
        member(Part, Parts),
        element(Part, Inner, Element)
    ;   When = always,
        (   is_list(Pattern)
        ->  member(Token, Pattern),
            Element = token(Token)
        ;   Element = Pattern
        )
    ).

parts(Pattern, Parts, When) :-
    compound(Pattern),
    compound_name_arguments(Pattern, Name, Arguments),
    (   memberchk(Name, [',', '-\\', '/-', '$$', \, !])
    ->  Parts-When = Arguments-always
    ;   memberchk(Name, [;, ->, '|'])
    ->  Parts-When = Arguments-sometimes
    ;   memberchk(Name-When, [(:)-always, (#)-always, optional-sometimes]),
        Arguments = [Part|_],
        Parts = [Part]
    ).

is_own(Symbol) :-
    callable(Symbol),
    \+ is_list(Symbol),
    \+ in_vocabulary(Symbol),
    functor(Symbol, Name, _),
    \+ memberchk(Name, [..., {}, all]).

in_vocabulary(token(_)).
in_vocabulary(word(_)).
in_vocabulary(word(_, _)).
in_vocabulary(number).
in_vocabulary(latin).

% Term has Symbol as plain CHR writes it, with its boundaries.
posted_constraint(Term, Symbol) :-
    sub_term(Constraint, Term),
    compound(Constraint),
    compound_name_arguments(Constraint, Name, [_, _|Attributes]),
    Symbol =.. [Name|Attributes],
    in_vocabulary(Symbol).

mentions(Term, Name) :-
    sub_term(Part, Term),
    callable(Part),
    functor(Part, Name, _, _).
