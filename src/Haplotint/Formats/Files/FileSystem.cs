using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace Haplotint.Formats;

/// <summary>What .NET does not tell about a path, and its I/O errors in the user's words.</summary>
internal static partial class FileSystem
{
    /// <summary>The path that stands for standard input or output.</summary>
    public const string Standard = "-";

    private const int CurrentFolder = -100;
    private const uint TypeAndInode = 0x101;
    private const int TypeMask = 0xF000, RegularFile = 0x8000, Pipe = 0x1000;

    public static string InputName(string path) => path == Standard ? "standard input" : path;

    /// <summary>Whether the path is a pipe or a device, which can be neither read twice nor replaced.</summary>
    public static bool IsStream(string path) => path == Standard || (Stat(path) is { } status
        ? (status.Mode & TypeMask) != RegularFile && !Directory.Exists(path)
        : !OperatingSystem.IsLinux() && path.StartsWith("/dev/", StringComparison.Ordinal));

    public static bool IsOutputPipe(string path) =>
        (Stat(path == Standard ? "/dev/stdout" : path)?.Mode & TypeMask) == Pipe;

    /// <summary>Whether two paths lead to one file, through whatever links.</summary>
    public static bool AreSame(string one, string other) => (Stat(one), Stat(other)) is ({ } a, { } b)
        ? (a.Device, a.Inode) == (b.Device, b.Inode)
        : FollowLinks(one) == FollowLinks(other);

    /// <summary>The absolute path of the file that a link names, whether or not that file exists.</summary>
    public static string FollowLinks(string path)
    {
        var file = new FileInfo(path);
        return file.LinkTarget is null ? file.FullName : file.ResolveLinkTarget(returnFinalTarget: true)!.FullName;
    }

    /// <summary>Opens a file, a pipe or standard input, unbuffered.</summary>
    public static FileStream OpenRead(string path)
    {
        RequireInput(path);
        try
        {
            return path == Standard
                ? new FileStream(new SafeFileHandle(0, ownsHandle: false), FileAccess.Read, bufferSize: 0)
                : new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, bufferSize: 0);
        }
        catch (Exception e) when (IsFault(e))
        {
            throw CannotRead(path, e);
        }
    }

    /// <summary>Refuses an input that is not there, without opening it: that would disturb a pipe.</summary>
    public static void RequireInput(string path)
    {
        if (path == Standard || File.Exists(path) || (path.Length > 0 && IsStream(path)))
            return;
        throw new HaplotintException(
            path.Length == 0 ? "the name of an input file is empty. Is a shell variable unset?"
            : Directory.Exists(path) ? $"{path} is a folder. Name a file in it."
            : path.Contains("://", StringComparison.Ordinal)
                ? $"{path} is a URL, and only local files are read. Download it first, or pipe it in."
            : $"{path}: no such file. Check the path.");
    }

    /// <summary>Whether an index exists and is not older than its file.</summary>
    public static bool IsFreshIndex(string index, string path)
    {
        // An index that is written along with its file is closed just before it.
        var slack = TimeSpan.FromSeconds(2);
        return File.Exists(index)
            && File.GetLastWriteTimeUtc(FollowLinks(index)) + slack >= File.GetLastWriteTimeUtc(FollowLinks(path));
    }

    public static long Size(string path) => new FileInfo(FollowLinks(path)).Length;

    public static void TryRemove(string? path, Action<string> delete)
    {
        try
        {
            if (path is not null)
                delete(path);
        }
        catch (Exception e) when (IsFault(e))
        {
            // A leftover matters less than the outcome that is being reported.
        }
    }

    public static bool IsFault(Exception e) => e is IOException or UnauthorizedAccessException;

    public static HaplotintException CannotRead(string path, Exception cause) =>
        new($"cannot read {InputName(path)}: {Describe(cause)}.", cause);

    /// <summary>The cause of a failed call, without the absolute path that .NET puts in its messages.</summary>
    public static string Describe(Exception cause) => cause switch
    {
        UnauthorizedAccessException => "permission denied",
        DirectoryNotFoundException => "its folder does not exist",
        FileNotFoundException => "no such file",
        PathTooLongException => "the name is too long",
        // .NET reports a write past `ulimit -f` this way.
        ArgumentOutOfRangeException => "the file is larger than the system allows",
        IOException { HResult: > 0 and var errno } => Describe(errno),
        _ => cause.Message.TrimEnd('.'),
    };

    public static string Describe(int errno)
    {
        string text = Marshal.GetPInvokeErrorMessage(errno);
        return char.ToLowerInvariant(text[0]) + text[1..];
    }

    private static Status? Stat(string path) =>
        OperatingSystem.IsLinux() && Statx(CurrentFolder, path, 0, TypeAndInode, out var status) == 0 ? status : null;

    // Unlike that of stat, this layout is the same on every processor.
    [LibraryImport("libc", EntryPoint = "statx", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int Statx(int folder, string path, int flags, uint mask, out Status status);

    [StructLayout(LayoutKind.Explicit, Size = 256)]
    private struct Status
    {
        [FieldOffset(28)] public ushort Mode;
        [FieldOffset(32)] public ulong Inode;
        [FieldOffset(136)] public ulong Device;
    }
}
