:- module(chrg_reader,
          [ for_each_term/3             % +Name, +Text, :Action
          ]).
:- use_module(library(aggregate), [aggregate_all/3]).
:- use_module(library(lists)).
:- use_module(state).
:- use_module(problems).
:- use_module(invisible).

/** <module> Reading the terms of a source, with their places
*/

:- meta_predicate for_each_term(+, +, 1).

%!  for_each_term(+Name, +Text, :Action) is det.
%
%   Call Action on each term of Text, as the current term. A syntax error is
%   noted, and reading goes on after the next full stop.

for_each_term(Name, Written, Action) :-
    without_invisible(Written, Text),
    aggregate_all(count, recall(source(_, _)), Source),
    remember(source(Source, Name)),
    remember(source_text(Source, Text)),
    setup_call_cleanup(open_string(Text, Stream),
                       read_terms(Stream, Source, Text, Action),
                       close(Stream)).

read_terms(Stream, Source, Text, Action) :-
    scratch_module(Module),
    repeat,
    stream_property(Stream, position(Before)),
    catch(read_term(Stream, Term,
                    [module(Module), variable_names(Names), term_position(Position)]),
          error(Error, Context),
          true),
    (   nonvar(Error)
    ->  unreadable(Stream, Before, Source, Text, Error, Context),
        at_end_of_stream(Stream)
    ;   Term == end_of_file
    ->  true
    ;   stream_position_data(line_count, Position, Line),
        stream_position_data(char_count, Position, From),
        character_count(Stream, To),
        set_current_term(at(Source, Line, From, To), Names),
        once(call(Action, Term)),
        fail
    ),
    !.

unreadable(Stream, Before, Source, Text, Error, Context) :-
    stream_position_data(char_count, Before, Start),
    stream_position_data(line_count, Before, LineBefore),
    character_count(Stream, End),
    skip_layout(Text, Start, End, From, LineBefore, FirstLine),
    (   meant_end(Text, From, End, To)
    ->  set_stream_position(Stream, Before),
        Length is To - Start,
        read_string(Stream, Length, _)
    ;   To = End
    ),
    line_count(Stream, LastLine),
    (   Context = stream(_, Line, _, _),
        between(FirstLine, LastLine, Line)
    ->  true
    ;   Line = FirstLine
    ),
    set_current_term(at(Source, Line, From, To), []),
    problem(unreadable(Error)).

% Prolog reads on past a full stop that is full-width, fused with the character before it, or
% inside an open quote. Ending the term there keeps the next rules and their problems apart.
meant_end(Text, From, End, To) :-
    Length is min(End - From, 5000),
    sub_string(Text, From, Length, _, Part),
    \+ sub_string(Part, _, _, _, "/*"),
    split_string(Part, "\n", "", Lines),
    append(Earlier, [Line, _|_], Lines),
    split_string(Line, "%", " \t", [Code|_]),
    sub_atom(Code, _, 1, 0, Last),
    memberchk(Last, ['.', '\u3002', '\uFF0E']),
    \+ sub_string(Code, _, _, 0, "..."),
    !,
    atomic_list_concat([Line|Earlier], '\n', Meant),
    atom_length(Meant, Size),
    To is From + Size.

% Find where a term that could not be read starts, after blanks and comments.
skip_layout(Text, Before, To, From, LineBefore, Line) :-
    Length is To - Before,
    sub_string(Text, Before, Length, _, Part),
    string_codes(Part, Codes),
    layout(LineBefore, Line, Codes, Rest),
    length(Rest, Left),
    From is To - Left.

layout(Line0, Line) -->
    (   "\n"
    ->  { Line1 is Line0 + 1 },
        layout(Line1, Line)
    ;   [Code], { code_type(Code, space) }
    ->  layout(Line0, Line)
    ;   "%", comment(`\n`, Line0, Line1)
    ->  { Line2 is Line1 + 1 },
        layout(Line2, Line)
    ;   "/*", comment(`*/`, Line0, Line1)
    ->  layout(Line1, Line)
    ;   { Line = Line0 }
    ).

comment(End, Line0, Line) -->
    (   End
    ->  { Line = Line0 }
    ;   [Code],
        { Code == 0'\n -> Line1 is Line0 + 1 ; Line1 = Line0 },
        comment(End, Line1, Line)
    ).
