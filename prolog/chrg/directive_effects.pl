:- module(chrg_directive_effects,
          [ run_directive/1,            % +Directive
            run_now_and_at_load/1,      % +Directive
            has_untracked_effects/1,    % +Goal
            import_load_time/0
          ]).
:- use_module(library(apply)).
:- use_module(library(lists)).
:- use_module(state).
:- use_module(problems).
:- use_module(declarations).
:- use_module(load_time, [record_effects/2]).

/** <module> Running each directive once

A directive runs during translation, in the scratch module, because later `where` goals and
hooks may depend on it. The load that follows does not run it again: it only copies what
the directive did to that module. Any later load of the compiled grammar runs it.

One that needs the grammar itself waits until that has loaded. One that only shapes its
module, as a declaration does, runs in both modules.
*/

%!  run_directive(+Directive) is det.

run_directive(Directive) :-
    reached_goals(Directive, Goals),
    (   needs_grammar(Directive, Goals)
    ->  put_off(Directive, _)
    ;   ( only_changes_clauses(Directive) ; member(Goal, Goals), has_untracked_effects(Goal) )
    ->  attempt(Directive, Outcome, _),
        ( Outcome == true -> remember(prolog_term((:- Directive))) ; mend(Outcome, Directive) )
    ;   module_state(Before),
        attempt(Directive, Outcome, Printed),
        (   ( Outcome == true ; Outcome == false )
        ->  module_changes(Before, Changes),
            remember_once(Directive, rehearsed(Outcome, Printed, Changes))
        ;   mend(Outcome, Directive)
        )
    ).

%!  run_now_and_at_load(+Directive) is det.
%
%   Directive must succeed now, and runs again at each load.

run_now_and_at_load(Directive) :-
    (   \+ \+ with_output_to(string(_), in_scratch_module(run_author_goal(Directive, directive)))
    ->  remember(prolog_term((:- Directive)))
    ;   true
    ).

% Outcome is `true`, `false`, missing(Predicate), or `problem` if one has been noted.
attempt(Directive, Outcome, Printed) :-
    copy_term(Directive, Goal),
    Attempt = catch(( Goal -> Outcome = true ; Outcome = false ),
                    error(existence_error(procedure, Missing), _),
                    Outcome = missing(Missing)),
    with_output_to(string(Printed),
                   ( in_scratch_module(run_author_goal(Attempt, directive)) ; Outcome = problem )).

mend(problem, _).
mend(false, Directive) :-
    put_off(Directive, _).
mend(missing(Missing), Directive) :-
    put_off(Directive, Missing).

put_off(Directive, Missing) :-
    current_origin(Origin),
    origin_location(Origin, Place),
    Late = ( context_module(Module), chrg_runtime:late_directive(Module:Directive, Place) ),
    remember(after_loading((:- Late))),
    (   nonvar(Missing)
    ->  strip_module(Missing, _, Indicator),
        remember(directive_needs(Indicator, Origin))
    ;   true
    ).

% A program's text is never loaded after its translation, and shows the directive as written.
remember_once(Directive, Rehearsal) :-
    (   recall(for_loading)
    ->  record_effects(Rehearsal, Key),
        current_origin(Origin),
        origin_location(Origin, Place),
        import_load_time,
        remember(prolog_term((:- context_module(Module),
                            chrg_load_time:directive(Key, Module:Directive, Place))))
    ;   arg(1, Rehearsal, true)
    ->  remember(prolog_term((:- Directive)))
    ;   put_off(Directive, _)
    ).

%!  import_load_time is det.
%
%   Have the compiled grammar load load_time.pl.

import_load_time :-
    (   recall(uses_load_time)
    ->  true
    ;   remember(uses_load_time),
        remember(prolog_term((:- use_module(library(chrg/load_time), []))))
    ).

% op/3 and the like act on one of these two modules, whatever module they are called in.
in_scratch_module(Goal) :-
    scratch_module(Module),
    '$current_typein_module'(Typein),
    setup_call_cleanup(( '$set_source_module'(Source, Module), '$set_typein_module'(Module) ),
                       once(Goal),
                       ( '$set_source_module'(Source), '$set_typein_module'(Typein) )).

% Trying such a directive would stop half way, and its first half would then run twice.
needs_grammar(_, Goals) :-
    member(Goal, Goals),
    (   is_constraint(Goal)
    ;   memberchk(Goal, [parse(_), accept(_), acceptc(_)]),
        \+ is_callable_now(Goal)
    ).
needs_grammar((_, Later), _) :-
    conjunct(Later, Goal),
    \+ is_callable_now(Goal).

is_callable_now(Goal) :-
    scratch_module(Module),
    ( \+ callable(Goal) -> true ; predicate_property(Module:Goal, defined) ).

conjunct(Goals, Goal) :-
    (   subsumes_term((_, _), Goals)
    ->  arg(_, Goals, Part),
        conjunct(Part, Goal)
    ;   Goal = Goals
    ).

% A dictionary may be made of thousands of these, and comparing its states would be slow.
only_changes_clauses(Directive) :-
    forall(conjunct(Directive, Goal),
           (   compound(Goal),
               compound_name_arguments(Goal, Name, [Clause]),
               memberchk(Name, [assert, asserta, assertz, retract, retractall, (dynamic)]),
               Clause \= _:_
           )).

%!  has_untracked_effects(+Goal) is semidet.
%
%   Goal changes its module in a way that module_changes/2 would not see.

has_untracked_effects(Goal) :-
    functor(Goal, Name, _, _),
    memberchk(Name, [ use_module, ensure_loaded, load_files, consult, '[|]', autoload, import,
                      use_foreign_library, (table), (discontiguous), (multifile), (public),
                      (meta_predicate), (module_transparent), (thread_local), (initialization),
                      redefine_system_predicate, set_module, set_prolog_flag, style_check, det
                    ]).

% Goals are those that Goal may call, by way of meta-calls and the grammar's clauses so far.
reached_goals(Goal, Goals) :-
    scratch_module(Module),
    reach(Module, Goal, []-Goals, _-[]).

reach(Module, Goal, Seen0-Goals, Seen-Rest) :-
    (   ( \+ callable(Goal) ; Goal = _:_ )
    ->  Seen-Rest = Seen0-Goals
    ;   functor(Goal, Name, Arity, _),
        recall(defined(Name, Arity, _))
    ->  (   memberchk(Name/Arity, Seen0)
        ->  Seen-Rest = Seen0-Goals
        ;   functor(Head, Name, Arity),
            findall(Body, ( clause(Module:Head, Body), Body \== true ), Bodies),
            foldl(reach(Module), Bodies, [Name/Arity|Seen0]-Goals, Seen-Rest)
        )
    ;   Goals = [Goal|More],
        findall(Called, meta_called(Module, Goal, Called), Inner),
        foldl(reach(Module), Inner, Seen0-More, Seen-Rest)
    ).

meta_called(Module, Goal, Called) :-
    predicate_property(Module:Goal, meta_predicate(Modes)),
    arg(Place, Modes, Extra),
    integer(Extra),
    arg(Place, Goal, Closure),
    callable(Closure),
    Closure \= _:_,
    Closure =.. Parts,
    length(Added, Extra),
    append(Parts, Added, All),
    Called =.. All.

module_state(state(Generations, Operators)) :-
    scratch_module(Module),
    findall(Indicator-Generation, dynamic_predicate(Module, Indicator, Generation), Generations),
    findall(op(Priority, Type, Name), current_op(Priority, Type, Module:Name), Operators).

dynamic_predicate(Module, Name/Arity, Generation) :-
    current_predicate(Module:Name/Arity),
    functor(Head, Name, Arity),
    predicate_property(Module:Head, dynamic),
    predicate_property(Module:Head, implementation_module(Module)),
    predicate_property(Module:Head, last_modified_generation(Generation)).

% Changes lists op/3 terms, and clauses(Head, Clauses) for each predicate that is not as it was.
module_changes(state(OldGenerations, OldOperators), Changes) :-
    scratch_module(Module),
    module_state(state(Generations, Operators)),
    subtract(Generations, OldGenerations, Changed),
    findall(clauses(Head, Clauses),
            ( member(Name/Arity-_, Changed),
              functor(Head, Name, Arity),
              findall((Head :- Body), clause(Module:Head, Body), Clauses)
            ),
            Predicates),
    subtract(Operators, OldOperators, Added),
    append(Added, Predicates, Changes).
