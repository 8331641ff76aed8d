:- use_module(library(plunit)).
:- use_module(library(occurs), [sub_term/2]).
:- use_module(library(readutil), [read_file_to_terms/3]).
:- use_module(library(chrg/operators), []).
:- use_module(library(chrg/state)).

%!  access(?Verb, -Indicator, -File) is nondet.
%
%   A clause in File of the translator calls Verb on a fact of Indicator. Verb is `remember`,
%   `recall` or `forget`.

access(Verb, Name/Arity, File) :-
    module_property(chrg_state, file(State)),
    file_directory_name(State, Folder),
    directory_files(Folder, Entries),
    member(Entry, Entries),
    file_name_extension(File, pl, Entry),
    directory_file_path(Folder, Entry, Path),
    read_file_to_terms(Path, Clauses, [module(chrg_operators), encoding(utf8)]),
    sub_term(Goal, Clauses),
    compound(Goal),
    compound_name_arguments(Goal, Verb, [Fact]),
    memberchk(Verb, [remember, recall, forget]),
    nonvar(Fact),
    functor(Fact, Name, Arity).

declared(Name/Arity, Writers) :-
    chrg_state:fact(Fact, Writers),
    functor(Fact, Name, Arity).

:- begin_tests(state).

test(facts_keep_their_order, Names == [b, c]) :-
    with_state(( forall(member(Name, [b, a, c]), remember(symbol(Name, 0))),
                 forget(symbol(a, _)),
                 findall(Name, recall(symbol(Name, _)), Names)
               )).

test(a_compilation_starts_with_no_facts, fail) :-
    with_state(( remember(as_text), with_state(( chrg_state:fact(Fact, _), recall(Fact) )) )).

test(an_undeclared_fact_is_an_error,
     [ forall(( member(Verb, [remember, recall, forget]),
                member(Fact-Indicator, [symbl(a, 0)-symbl/2, symbol(a)-symbol/1])
              )),
       error(existence_error(compilation_fact, Indicator))
     ]) :-
    with_state(call(Verb, Fact)).

test(the_facts_in_use_are_those_declared, Used == Declared) :-
    setof(Indicator, Verb^File^access(Verb, Indicator, File), Used),
    setof(Indicator, Writers^declared(Indicator, Writers), Declared).

% compiler.pl adds the options of a compilation from a list, so its clauses do not name them.
test(the_table_names_the_writers, Found == Listed) :-
    setof(Indicator-File, ( access(remember, Indicator, File), File \== compiler ), Found),
    setof(Indicator-File,
          Writers^( declared(Indicator, Writers), member(File, Writers), File \== compiler ),
          Listed).

:- end_tests(state).
