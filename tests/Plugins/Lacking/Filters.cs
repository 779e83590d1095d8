using System.Globalization;
using System.Runtime.InteropServices;

namespace Faint.Lacking;

internal abstract class Fill : Filter
{
    public override Frame Apply(Frame input, FilterContext context) => input.Map((plane, _) => Array.ConvertAll(plane, _ => (float)Level()));

    protected abstract int Level();
}

[Contribution("call-native", "Calls a native library that is not there.")]
internal sealed class CallNative : Fill
{
    protected override int Level() => AbsentLevel();

    [DllImport("absentfft")]
    private static extern int AbsentLevel();
}

[Contribution("load-native", "Loads a native library that is not there, in a type's initialiser.")]
internal sealed class LoadNative : Fill
{
    protected override int Level() => (int)Native.Handle;

    private static class Native
    {
        public static readonly nint Handle = NativeLibrary.Load("absentfft", typeof(Native).Assembly, null);
    }
}

[Contribution("call-managed", "Calls a .NET library that is not there.")]
internal sealed class CallManaged : Fill
{
    protected override int Level() => (int)Library.Numbers.Older();
}

[Contribution("misparse", "Fails inside .NET's own code.")]
internal sealed class Misparse : Fill
{
    protected override int Level() => int.Parse("many", CultureInfo.InvariantCulture);
}
