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
:- use_module(diagnostics).
:- use_module(partner_indexing).
:- use_module(goal_terms).

/** <module> Calling the CHR compiler, and adjusting the clauses that it generates

When library(chr) is used in the usual way, it prints its errors and carries on, and it words
them in terms of the generated rules. So its compiler is called directly here. If it rejects a
program, the declarations and rules are compiled one at a time to find those at fault.

In CHR's terms, a *suspension* is the record of one constraint in the store, and the *partners*
of the active constraint are the others that a rule needs in order to fire.
*/

%!  compile_chr(+Module, +Chr, -Clauses) is det.
%
%   Clauses implement the CHR program Chr, a list of Term-Origin, in Module. If the compiler
%   rejects the program, errors are noted and Clauses is [].

compile_chr(Module, Chr, Clauses) :-
    pairs_keys(Chr, Terms),
    translate(Module, Terms, Outcome),
    (   Outcome = clauses(All)
    ->  exclude(is_file_frame, All, Needed),
        maplist(keep_rule_order, Needed, Ordered),
        narrow_searches(Module, Ordered, Narrowed),
        maplist(qualify_library_calls, Narrowed, Qualified),
        allow_cyclic_links(Qualified, Linked),
        maplist(rename_enumeration, Linked, Renamed),
        Clauses = [ ( '$enumerate_constraints'(Constraint) :-
                          chrg_runtime:find_constraint(Module, Constraint) )
                  | Renamed
                  ]
    ;   Clauses = [],
        note_rejection(Module, Chr, Outcome)
    ).

is_file_frame(end_of_file).
is_file_frame((:- module(_, _))).

% CHR's tools list the store by '$enumerate_constraints'/1, which would show the internal names
% of constraints. So the generated predicate becomes '$chrg_stored'/1, and compile_chr/3 defines
% one that gives constraints as the author wrote them.
rename_enumeration(Clause0, Clause) :-
    (   Clause0 = ('$enumerate_constraints'(Stored) :- Body)
    ->  Clause = ('$chrg_stored'(Stored) :- Body)
    ;   Clause = Clause0
    ).

%!  keep_rule_order(+Clause0, -Clause) is det.
%
%   CHR lets consecutive rules share one search for a partner, as `Search, (Rule1 ; Rule2)`. The
%   newest partner then decides which rule fires, whatever their order. This restores the order,
%   by rewriting such a body to `(Search, Rule1 ; Search, Rule2)`.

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
        ->  once(comma_list(Repeated, [Search|Tests])),
            separate_searches((Repeated, Either0), Either),
            separate_searches((Repeated, Or0), Or)
        ;   Lookup = Shared,
            separate_searches(Either0, Either),
            separate_searches(Or0, Or)
        ),
        append(Lookup, [(Either ; Or)], Separated),
        once(comma_list(Body, Separated))
    ;   Body = Body0
    ).

%!  allow_cyclic_links(+Clauses0, -Clauses) is det.
%
%   CHR's doubly linked lists are cyclic terms, made by setarg/3. If the flag occurs_check is
%   on, setarg/3 does that check when the old argument is unbound. So in such a grammar the
%   argument is first set to [].

allow_cyclic_links(Clauses0, Clauses) :-
    (   ( recall(run_flag(occurs_check, Check)) ; current_prolog_flag(occurs_check, Check) ),
        Check \== false
    ->  mapsubterms(link_in_two_steps, Clauses0, Clauses)
    ;   Clauses = Clauses0
    ).

link_in_two_steps(Link, (If -> setarg(Argument, Next, []), Set)) :-
    subsumes_term((_ = [Next|_] -> setarg(_, Next, _)), Link),
    Link = (If -> Set),
    Set = setarg(Argument, Next, _).

%!  qualify_library_calls(+Clause0, -Clause) is det.
%
%   A grammar may define its own member/2 or the like. Where CHR's code means the library's or
%   the system's predicate of that name, the call gets a module prefix.

qualify_library_calls(Clause0, Clause) :-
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

%!  is_partner_search(+Goal, +Body) is semidet.
%
%   Goal is a member/2 whose element Body goes on to match against a suspension.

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

%!  translate(+Module, +Terms, -Outcome) is det.
%
%   Run the CHR compiler on Terms. Outcome is clauses(Clauses) or rejected(Reason).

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

% Run Goal once, and discard what it writes to standard error.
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

%!  note_rejection(+Module, +Chr, +Outcome) is det.
%
%   Note an error for each declaration that the compiler rejects by itself. If there is none, do
%   so for each rule, and failing that for the grammar as a whole. The dummy constraint some/0
%   is there to make the types alone a complete program.

note_rejection(Module, Chr, rejected(Reason)) :-
    include(is_type, Chr, Types),
    pairs_keys(Types, TypeTerms),
    partition(is_directive, Chr, Directives, Rules),
    pairs_keys(Directives, DirectiveTerms),
    (   note_rejected_parts(Module, [(:- chr_constraint(some/0))|TypeTerms], Directives)
    ->  true
    ;   note_rejected_parts(Module, DirectiveTerms, Rules)
    ->  true
    ;   whole_grammar_origin(Origin),
        problem_at(Origin, chr(Reason))
    ).

is_type((:- chr_type(_))-_).

is_directive((:- _)-_).

%!  note_rejected_parts(+Module, +Base, +Parts) is semidet.
%
%   Note an error for each of Parts that is rejected when it is added to the program Base, and
%   fail if there is none. If Base itself is rejected, the first type among Parts gets the
%   error.

note_rejected_parts(Module, Base, Parts) :-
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
