:- module(phrase_expansion,
          [ expand_phrase_term/4        % +Module, +Term, +Location, -Terms
          ]).
:- use_module(library(apply)).
:- use_module(library(lists)).
:- use_module(library(occurs)).
:- use_module(library(prolog_code)).
:- use_module(rule_expansion, [grammar_rule/5]).
:- autoload(impossible_tests, [warn_of_impossible_tests/2]).
:- use_module(rule_folding).
:- use_module(rule_reach).

/** <module> Rewriting and analysing the grammars of `find` as they load

The text that a grammar reads is folded (normalised in script and width), so each of its rules and
clauses is folded too. Each is also analysed, so that `find` can skip the input that no rule could
use (see chrg_py/segmenter/phrases/grammar_analysis.py).

The input symbols are those that `find` posts: token/1, word/1, word/2, number/0 and latin/0.
The analysis adds these facts to the grammar's module:

  - phrase_matchable(Symbol): some head matches this input symbol, such as word(_, 'NOUN').
  - phrase_fact(rule(Anchors, Needs, Makes)): what one rule or clause depends on. Anchors lists
    texts of which the sentence must have one, or is [] if there are none. Needs names the
    symbols, constraints or goals that must all come first. Makes names all that it may post or
    call.
  - phrase_fact(builds(Name, AttributeCount)): the grammar itself builds this input symbol.
  - phrase_fact(constant(Atom)): the grammar has this Chinese atom, as written before folding.
  - phrase_fact(ignores_spaces(File)): this file of the grammar has the fact `ignore_spaces.`
  - phrase_fact(opaque): the grammar searches the store or constructs goals, so its rules do not
    show all that it reads, and no input may be skipped.
*/

:- multifile user:file_search_path/2.
:- dynamic user:file_search_path/2.

% A grammar builds on a shipped one with `:- ensure_loaded(phrases(dates)).`
user:file_search_path(phrases, Folder) :-
    module_property(phrase_expansion, file(File)),
    file_directory_name(File, Here),
    atom_concat(Here, '/../../grammars/phrases', Folder).

%!  expand_phrase_term(+Module, +Term, +Location, -Terms) is det.
%
%   Terms replace Term, a rule or clause of the grammar in Module that was read at Location
%   (File:Line). They are its folded form and the facts about it. Shorthands are rewritten first,
%   so that the analysis sees only ordinary rules.
expand_phrase_term(_, Term, File:_, [phrase_fact(ignores_spaces(File))]) :-
    Term == ignore_spaces,
    !.
expand_phrase_term(Module, Term, Location, Terms) :-
    (   renamed_hook(Term, Hook)
    ->  Terms = [Hook]
    ;   apply_grammars_hook(Module, Term, Location, Expanded),
        maplist(chrg_shorthand:expand_shorthand, Expanded, Nested),
        append(Nested, Plain),
        foldl(rewritten, Plain, Rewritten, []),
        (   member(Rule, Plain),
            needs_numerals(Rule)
        ->  Terms = [(:- ensure_loaded(phrases(parts/plain_numerals)))|Rewritten]
        ;   Terms = Rewritten
        )
    ).

%!  needs_numerals(+Term) is semidet.
%
%   Term is a rule that matches numeral(Value), and the grammar has not declared that symbol.
needs_numerals(Term) :-
    grammar_rule(Term, Head, _, _, _),
    element(Head, _, Symbol),
    subsumes_term(numeral(_), Symbol),
    \+ chrg_state:recall(symbol(numeral, 1)),
    !.

%!  renamed_hook(+Clause, -Renamed) is semidet.
%
%   The translator calls only one expansion hook, and run_phrases.chrg has defined it. So a clause
%   of the grammar's own chrg_expansion/3 or term_expansion/2 becomes one of phrase_hook/3, which
%   apply_grammars_hook/4 calls.
renamed_hook((Head :- Body), (Renamed :- Body)) :-
    !,
    renamed_hook(Head, Renamed).
renamed_hook(Head, phrase_hook(Term, Location, Terms)) :-
    subsumes_term(chrg_expansion(_, _, _), Head),
    !,
    Head = chrg_expansion(Term, Location, Terms).
renamed_hook(Head, phrase_hook(Term, _, Terms)) :-
    subsumes_term(term_expansion(_, _), Head),
    Head = term_expansion(Term, Terms).

apply_grammars_hook(Module, Term, Location, Terms) :-
    (   current_predicate(Module:phrase_hook/3),
        Module:phrase_hook(Term, Location, Result)
    ->  ( is_list(Result) -> Terms = Result ; Terms = [Result] )
    ;   Terms = [Term]
    ).

%!  rewritten(+Term, -Terms, ?Tail) is det.
%
%   The difference list Terms-Tail holds the folded Term, and then the facts about it.
rewritten(Term, [Rewritten|Facts], Tail) :-
    fold_term(Term, Folded),
    (   grammar_rule(Folded, Head, Body, _, _)
    ->  warn_of_impossible_tests(Head, Body),
        without_spaces(Folded, Rewritten)
    ;   Rewritten = Folded
    ),
    findall(Fact, ( term_fact(Rewritten, Fact) ; constant_fact(Term, Fact) ), Found),
    sort(Found, Distinct),
    append(Distinct, Tail, Facts).

%!  without_spaces(+Rule, -Unspaced) is det.
%
%   Text is posted without the spaces beside Latin letters, so a rule that matches 'New York' must
%   lose its space too. A guard, and the body after it, are left as they are.
without_spaces(Term, Term) :-
    \+ compound(Term),
    !.
without_spaces([Left, Space, Right|Tokens], Unspaced) :-
    Space == ' ',
    ( is_letter(Left) ; is_letter(Right) ),
    !,
    without_spaces([Left, Right|Tokens], Unspaced).
without_spaces(Symbol, Unspaced) :-
    Symbol =.. [word, Word|Tag],
    atom(Word),
    !,
    atom_chars(Word, Chars),
    without_spaces(Chars, Kept),
    atom_chars(Joined, Kept),
    Unspaced =.. [word, Joined|Tag].
without_spaces('|'(Guard, Body), '|'(Guard, Body)) :-
    !.
without_spaces(Term, Unspaced) :-
    mapargs(without_spaces, Term, Unspaced).

is_letter(Token) :-
    atom(Token),
    atom_length(Token, 1),
    char_type(Token, ascii),
    char_type(Token, alpha),
    \+ char_type(Token, digit).

constant_fact(Term, phrase_fact(constant(Atom))) :-
    sub_term(Atom, Term),
    atom(Atom),
    atom_codes(Atom, Codes),
    max_member(Highest, Codes),
    Highest >= 0x3400.                  % where the blocks of Chinese characters begin

%!  term_fact(+Term, -Fact) is nondet.
%
%   Fact is one of the facts, other than a constant, that the module's header describes.
term_fact(Term, phrase_fact(opaque)) :-
    mentions(Term, Name),
    memberchk(Name, [ =.., functor, compound_name_arguments, call, assert, asserta, assertz,
                      accept, acceptc, find_constraint, remove_constraint, find_chr_constraint,
                      current_chr_constraint, parse
                    ]).
term_fact(Term, Fact) :-
    (   grammar_rule(Term, Head, Body, _, _)
    ->  grammar_rule_fact(Head, Body, Fact)
    ;   chr_rule_or_clause(Term, Head, Body)
    ->  chr_or_clause_fact(Head, Body, Fact)
    ).

grammar_rule_fact(Head, Body, phrase_matchable(Symbol)) :-
    element(Head, _, Symbol),
    input_symbol(Symbol),
    listed_choice(Symbol, Body).
grammar_rule_fact(Head, _, phrase_matchable(Symbol)) :-
    element(Head, _, {Constraints}),
    input_constraint(Constraints, Symbol).
grammar_rule_fact(_, Body, phrase_fact(builds(Name, AttributeCount))) :-
    (   ( Body = '|'(_, Built) -> true ; Built = Body ),
        element(Built, _, Symbol),
        input_symbol(Symbol)
    ;   input_constraint(Body, Symbol)
    ),
    functor(Symbol, Name, AttributeCount).
grammar_rule_fact(Head, Body, phrase_fact(rule(Anchors, Needs, Makes))) :-
    anchors(Head, Body, Anchors),
    findall(Name,
            ( element(Head, always, Symbol), own_symbol(Symbol), functor(Symbol, Name, _) ),
            Needs),
    findall(Name, ( mentions(Body, Name) ; element(Body, _, token(_)), Name = token ), Makes).

chr_or_clause_fact(Head, _, phrase_matchable(Symbol)) :-
    input_constraint(Head, Symbol).
chr_or_clause_fact(_, Body, phrase_fact(builds(Name, AttributeCount))) :-
    input_constraint(Body, Symbol),
    functor(Symbol, Name, AttributeCount).
chr_or_clause_fact(Head, Body, phrase_fact(rule([], Needs, Makes))) :-
    findall(Name, ( element(Head, always, Part), functor(Part, Name, _) ), Needs),
    findall(Name, mentions(Body, Name), Makes).

%!  chr_rule_or_clause(+Term, -Head, -Body) is semidet.
%
%   Term is a plain CHR rule, or a Prolog clause with a body. The two are analysed alike: a
%   clause's body runs only once its head is called, as a rule's does once its head is posted.
chr_rule_or_clause(Term, Head, Body) :-
    compound(Term),
    compound_name_arguments(Term, Name, [Left, Right]),
    (   Name == (@)
    ->  chr_rule_or_clause(Right, Head, Body)
    ;   Name == pragma
    ->  chr_rule_or_clause(Left, Head, Body)
    ;   memberchk(Name, [==>, <=>, :-, -->, =>]),
        Head-Body = Left-Right
    ).

%!  anchors(+Head, +Body, -Anchors) is det.
%
%   Every match of the grammar rule contains one of the texts Anchors, or else Anchors is [].
%   rule_reach.pl finds no anchors for a head that has a symbol of the grammar's own, so each such
%   symbol is first replaced with `all`, which it reads as any text of any length.
anchors(Head, Body, Anchors) :-
    own_symbols_as_all(Head, Replaced),
    rule_facts(Replaced, Body, Facts),
    (   member(anchor(Kind, _, _, _), Facts),
        \+ memberchk(Kind, [text, number])
    ->  Anchors = []
    ;   findall(Text,
                ( member(anchor(Kind, Fixed, _, _), Facts), anchor_text(Kind, Fixed, Text) ),
                Anchors)
    ).

anchor_text(text, Text, Text).
anchor_text(number, _, Digit) :-
    sub_atom('0123456789', _, 1, _, Digit).

own_symbols_as_all(Pattern, Replaced) :-
    (   subpatterns(Pattern, _, _)
    ->  mapargs(own_symbols_as_all, Pattern, Replaced)
    ;   own_symbol(Pattern)
    ->  Replaced = all
    ;   Replaced = Pattern
    ).

%!  element(+Pattern, ?When, -Element) is nondet.
%
%   Element is a symbol, a gap or a {Goal} in Pattern, which is a head or a body. A terminal [T]
%   gives token(T). When is `sometimes` if Element is optional or in one branch of a choice, and
%   otherwise `always`.
element(Pattern, When, Element) :-
    nonvar(Pattern),
    (   subpatterns(Pattern, Parts, PartsWhen)
    ->  ( PartsWhen == always -> Inner = When ; When = PartsWhen ),
        member(Part, Parts),
        element(Part, Inner, Element)
    ;   When = always,
        (   is_list(Pattern)
        ->  member(Token, Pattern),
            Element = token(Token)
        ;   Element = Pattern
        )
    ).

%!  own_symbol(@Element) is semidet.
%
%   Element is a symbol that the grammar defines, and not input, a gap or a {Goal}.
own_symbol(Symbol) :-
    callable(Symbol),
    \+ is_list(Symbol),
    \+ input_symbol(Symbol),
    functor(Symbol, Name, _),
    \+ memberchk(Name, [..., {}, all]).

input_symbol(token(_)).
input_symbol(word(_)).
input_symbol(word(_, _)).
input_symbol(number).
input_symbol(latin).

%!  input_constraint(+Term, -Symbol) is nondet.
%
%   Term contains the input symbol Symbol as plain CHR writes it, with its two boundaries:
%   word(Start, End, Word) for word(Word).
input_constraint(Term, Symbol) :-
    sub_term(Constraint, Term),
    compound(Constraint),
    compound_name_arguments(Constraint, Name, [_, _|Attributes]),
    Symbol =.. [Name|Attributes],
    input_symbol(Symbol).

%!  mentions(+Term, -Name) is nondet.
%
%   Name is an atom or a functor anywhere in Term.
mentions(Term, Name) :-
    sub_term(Part, Term),
    callable(Part),
    functor(Part, Name, _, _).
