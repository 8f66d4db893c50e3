// What the runtime's classes that write themselves allocate when they are deserialized, collections and tables aside.
import { OBJECT_TYPE, typeOf } from '../../../dotnet/heap/allocation';
import { isLikeMono } from '../../../dotnet/heap/runtimes';
import { Members } from '../data/members';
import type { Loader } from './loader';

/** Mono gives a helper object to an exception that refers to other objects. */
export const exceptionLoader: Loader = {
  drops: (member, { family }) => member === 'ClassName' && family === 'net',
  rebuilds({ graph, runtime, named }) {
    const helper = named('System.Runtime.Serialization.SafeSerializationManager');
    return (record, allocate) => {
      const members = new Members(graph, record);
      if (isLikeMono(runtime) && (members.object('InnerException') || members.object('Data'))) allocate(helper);
    };
  },
};

export const stringBuilderLoader: Loader = {
  drops: (member) => member === 'm_StringValue',
  rebuilds({ graph, array }) {
    const buffer = array(typeOf('System.Char'));
    return (record, allocate) => allocate(buffer, new Members(graph, record).natural('Capacity') ?? 0);
  },
};

/** A delegate with several targets becomes one delegate for each, and one more with an array of them. */
export const delegateLoader: Loader = {
  vanishes: true,
  drops: (member) => !member.startsWith('target'),
  doubt: 'A delegate is counted with its targets, as Mono loads it. .NET Core and later cannot load one.',
  rebuilds({ graph, runtime, named, array }) {
    const delegate = named('System.MulticastDelegate');
    const monoData = named('System.DelegateData');
    const invocationList = array(OBJECT_TYPE);
    return (record, allocate) => {
      const methods = graph.index.shape(record).members.filter(({ name }) => name.startsWith('method')).length;
      allocate(delegate, 0, methods > 1 ? methods + 1 : 1);
      if (isLikeMono(runtime)) allocate(monoData, 0, methods);
      if (methods > 1) allocate(invocationList, methods);
    };
  },
};

/** A Type, a method or DBNull: the runtime has one of each already. */
export const singletonLoader: Loader = { vanishes: true, drops: () => true };

export const cultureLoader: Loader = {
  doubt: "What a culture keeps in memory depends on the system's own tables, and on what is used of it.",
};

/** A Uri allocates nothing more. Having a loader still marks it as a class that writes itself. */
export const uriLoader: Loader = {};
