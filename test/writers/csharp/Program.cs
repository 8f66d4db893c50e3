// The real compiler, runtime and writers, for the tests of C#. write.sh runs it.
global using System;
global using System.Collections;
global using System.Collections.Generic;
global using System.IO;
global using System.Linq;

if (args[0] == "sizes") File.WriteAllLines(args[1], TypeSizes.Lines());
#if !MONO
if (args[0] == "layouts") LayoutFiles.Write(args[1]);
if (args[0] == "tables") RowFiles.Write(args[1], int.Parse(args[2]), int.Parse(args[3]));
if (args[0] == "classes") return WrittenClasses.Check(args[1], args[2]);
#endif
return 0;

#if MONO
namespace System.Runtime.CompilerServices { class IsExternalInit { } }
#endif
