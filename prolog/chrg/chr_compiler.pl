:- module(chrg_chr_compiler,
          [ compile_chr/3               % +Module, +Chr, -Clauses
          ]).
:- use_module(library(apply)).
:- use_module(library(lists)).
:- use_module(library(occurs), [sub_term/2]).
:- use_module(library(pairs)).
:- use_module(library(prolog_code), [comma_list/2]).
:- autoload(library(terms), [mapsubterms/3]).
:- use_module(runtime).
:- use_module(library(chr/chr_translate), [chr_translate_line_info/3]).
:- use_module(operators).
:- use_module(state).
:- use_module(problems).
:- use_module(partner_indexing).
:- use_module(goal_terms).

/** <module> Calling the CHR compiler

library(chr) prints its errors and carries on, and words them in terms of the
generated rules. So its compiler is called directly, and when it rejects a program
the parts are tried one at a time to find those at fault.
*/

%!  compile_chr(+Module, +Chr, -Clauses) is det.
%
%   Chr lists Term-Origin. If the compiler rejects it, problems are noted.

compile_chr(Module, Chr, Clauses) :-
    pairs_keys(Chr, Terms),
    translate(Module, Terms, Outcome),
    (   Outcome = clauses(All)
    ->  exclude(is_framing, All, Needed),
        maplist(keep_rule_order, Needed, Ordered),
        narrow_searches(Module, Ordered, Narrowed),
        maplist(keep_library_calls, Narrowed, Qualified),
        allow_cycles(Qualified, Cyclic),
        maplist(hide_enumeration, Cyclic, Own),
        Clauses = [ ( '$enumerate_constraints'(Constraint) :-
                          chrg_runtime:find_constraint(Module, Constraint) )
                  | Own
                  ]
    ;   Clauses = [],
        blame(Module, Chr, Outcome)
    ).

is_framing(end_of_file).
is_framing((:- module(_, _))).

% CHR's tools list the store by '$enumerate_constraints'/1. Ours leaves out hidden names.
hide_enumeration(Clause0, Clause) :-
    (   Clause0 = ('$enumerate_constraints'(Stored) :- Body)
    ->  Clause = ('$chrg_stored'(Stored) :- Body)
    ;   Clause = Clause0
    ).

% CHR lets neighbouring rules share their search for a partner. The newest partner then
% decides between them, and not their order. This gives each rule its own search again.
keep_rule_order(Clause0, Clause) :-
    (   Clause0 = (Head :- Body0)
    ->  separate_searches(Body0, Body),
        Clause = (Head :- Body)
    ;   Clause = Clause0
    ).

separate_searches(Body0, Body) :-
    once(comma_list(Body0, Goals)),
    (   append(Shared, [Last], Goals),
        subsumes_term((_ ; _), Last),
        Last = (Either0 ; Or0),
        \+ subsumes_term((_ -> _), Either0),
        \+ subsumes_term((_ *-> _), Either0),
        \+ ( member(Goal, Shared), Goal == ! )
    ->  (   append(Lookup, [Search|Tests], Shared),
            is_partner_search(Search, Body0)
        ->  once(comma_list(Again, [Search|Tests])),
            separate_searches((Again, Either0), Either),
            separate_searches((Again, Or0), Or)
        ;   Lookup = Shared,
            separate_searches(Either0, Either),
            separate_searches(Or0, Or)
        ),
        append(Lookup, [(Either ; Or)], Separated),
        once(comma_list(Body, Separated))
    ;   Body = Body0
    ).

% CHR links its lists both ways by setarg/3, which does the occurs check on an unbound argument.
allow_cycles(Clauses0, Clauses) :-
    (   ( recall(run_flag(occurs_check, Check)) ; current_prolog_flag(occurs_check, Check) ),
        Check \== false
    ->  mapsubterms(link_in_two_steps, Clauses0, Clauses)
    ;   Clauses = Clauses0
    ).

link_in_two_steps(Link, (If -> setarg(Place, Next, []), Set)) :-
    subsumes_term((_ = [Next|_] -> setarg(_, Next, _)), Link),
    Link = (If -> Set),
    Set = setarg(Place, Next, _).

% A grammar may have a member/2 or the like of its own, which is not what CHR's code means.
keep_library_calls(Clause0, Clause) :-
    (   Clause0 = (Head :- Body0)
    ->  library_calls(Body0, Body0, Body),
        Clause = (Head :- Body)
    ;   Clause = Clause0
    ).

library_calls(Whole, Goal, Qualified) :-
    (   \+ callable(Goal)
    ->  Qualified = Goal
    ;   control(Goal, Parts, Qualified, QualifiedParts)
    ->  maplist(library_calls(Whole), Parts, QualifiedParts)
    ;   functor(Goal, Name, Arity, _),
        recall(defined(Name, Arity, _)),
        (   is_partner_search(Goal, Whole)
        ->  Library = lists
        ;   memberchk(Name/Arity,
                      [ unifiable/3, nb_getval/2, nb_setval/2, nb_current/2, b_getval/2,
                        b_setval/2, setarg/3, get_attr/3, put_attr/3, del_attr/2, term_hash/2,
                        dif/2
                      ]),
            Library = chrg_runtime
        )
    ->  Qualified = Library:Goal
    ;   Qualified = Goal
    ).

is_partner_search(Search, Body) :-
    subsumes_term(member(_, _), Search),
    arg(1, Search, Partner),
    sub_term(Test, Body),
    subsumes_term(_ = _, Test),
    Test = (Tested = Pattern),
    Tested == Partner,
    compound(Pattern),
    compound_name_arity(Pattern, suspension, _),
    !.

translate(Module, Terms, Outcome) :-
    % The compiler is a CHR program itself, and findall/3 empties its store.
    findall(Result, once(quietly(translation(Module, Terms, Result))), [Outcome]).

translation(Module, Terms, Outcome) :-
    maplist(copy_term, Terms, Separate),
    (   catch(chr_translate_line_info([(:- module(Module, []))|Separate], grammar, Clauses),
              Exception, true)
    ->  (   var(Exception)
        ->  Outcome = clauses(Clauses)
        ;   Exception = chr_error(error(_, Format, Arguments))
        ->  with_output_to(string(Text), chr_compiler_errors:format(Format, Arguments)),
            Outcome = rejected(Text)
        ;   Exception = error(Error, _),
            Error \= resource_error(_)
        ->  format(string(Text), '~p', [Error]),
            Outcome = rejected(Text)
        ;   throw(Exception)
        )
    ;   Outcome = rejected("it gives no reason")
    ).

quietly(Goal) :-
    stream_property(Errors, alias(user_error)),
    current_prolog_flag(occurs_check, Checking),
    setup_call_cleanup(( open_null_stream(Null),
                         set_stream(Null, alias(user_error)),
                         set_prolog_flag(occurs_check, false)   % the compiler relies on this
                       ),
                       once(Goal),
                       ( set_prolog_flag(occurs_check, Checking),
                         set_stream(Errors, alias(user_error)),
                         close(Null)
                       )).

blame(Module, Chr, rejected(Reason)) :-
    include(is_type, Chr, Types),
    pairs_keys(Types, TypeTerms),
    partition(is_directive, Chr, Directives, Rules),
    pairs_keys(Directives, DirectiveTerms),
    (   blame_each(Module, [(:- chr_constraint(some/0))|TypeTerms], Directives)
    ->  true
    ;   blame_each(Module, DirectiveTerms, Rules)
    ->  true
    ;   problem_at(at(0, 1, 0, 0), chr(Reason))
    ).

is_type((:- chr_type(_))-_).

is_directive((:- _)-_).

% Succeeds if some part is rejected when it is added to Base.
blame_each(Module, Base, Parts) :-
    (   translate(Module, Base, rejected(Reason))
    ->  memberchk((:- chr_type(_))-Origin, Parts),
        problem_at(Origin, chr(Reason))
    ;   findall(Origin,
                ( member(Term-Origin, Parts),
                  Origin \== predefined,
                  \+ is_type(Term-Origin),
                  append(Base, [Term], Terms),
                  translate(Module, Terms, rejected(Reason)),
                  problem_at(Origin, chr(Reason))
                ),
                [_|_])
    ).
