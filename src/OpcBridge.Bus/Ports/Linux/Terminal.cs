using System.Diagnostics;
using System.Runtime.InteropServices;
using OpcBridge.Core.Timing;

namespace OpcBridge.Bus.Ports.Linux;

/// <summary>An open Linux terminal device, with reads that time out to the microsecond and allocate nothing.</summary>
public sealed unsafe class Terminal : IPort
{
    private int fd;

    private Terminal(string path, int fd)
    {
        Path = path;
        this.fd = fd;
    }

    public string Path { get; }

    /// <summary>The baud rate and the stop bits in force. A pseudo-terminal keeps no parity.</summary>
    public LineSettings Speed
    {
        get
        {
            Termios termios = default;
            Check(TryControl(Libc.TCGETS2, ref termios));
            return new LineSettings((int)termios.OutputSpeed, Parity.None, termios.StopBits);
        }
    }

    public static Terminal Open(string path, int access = Libc.O_RDWR)
    {
        var fd = Libc.Open(path, access | Libc.O_NOCTTY | Libc.O_NONBLOCK | Libc.O_CLOEXEC);
        return fd >= 0 ? new Terminal(path, fd) : throw Marshal.GetLastPInvokeError() switch
        {
            Libc.ENOENT or Libc.ENODEV or Libc.ENXIO => PortException.Missing(path),
            Libc.EBUSY => PortException.InUse(path),
            Libc.EACCES => new PortException(
                $"{path} may not be opened by this user. Add the user to the port's group, usually dialout."),
            _ =>
                new PortException($"{path} cannot be opened ({Marshal.GetLastPInvokeErrorMessage()}). Check the path."),
        };
    }

    /// <summary>
    /// Makes a pseudo-terminal, and returns its controlling side and the path that stands in for a serial port.
    /// </summary>
    public static (Terminal Controller, string Path) OpenPseudo()
    {
        var controller = Open("/dev/ptmx");
        int unlocked = 0, number = 0;
        controller.Check(
            controller.TryControl(Libc.TIOCSPTLCK, ref unlocked) && controller.TryControl(Libc.TIOCGPTN, ref number));
        return (controller, $"/dev/pts/{number}");
    }

    /// <summary>
    /// Stops the kernel from adding 50 µs to each timeout of the calling thread, which would lengthen every frame gap.
    /// </summary>
    public static void UsePreciseTimers() => _ = Libc.Prctl(Libc.PR_SET_TIMERSLACK, 1, 0, 0, 0);

    public void Configure(LineSettings settings)
    {
        var termios = Termios.Raw(settings);
        if (!TryControl(Libc.TCSETS2, ref termios))
        {
            throw new PortException(
                $"{Path} cannot be set to {settings} ({Marshal.GetLastPInvokeErrorMessage()}). "
                    + "Check that it is a serial port.");
        }
    }

    public void Write(ReadOnlySpan<byte> bytes)
    {
        // A frame is far smaller than the kernel's buffer, so a short write means that the device has stopped sending.
        var written = Libc.Write(fd, bytes, bytes.Length);
        if (written != bytes.Length)
        {
            var reason = written < 0 ? Marshal.GetLastPInvokeErrorMessage() : "it takes no more bytes";
            DiscardUnsent();
            throw PortException.Unplugged(Path, reason);
        }
    }

    public int Read(Span<byte> buffer, TimeSpan timeout)
    {
        var start = Stopwatch.GetTimestamp();
        for (var left = timeout; ; left = timeout - Stopwatch.GetElapsedTime(start))
        {
            var poll = new Libc.PollFd(fd, Libc.POLLIN, 0);
            var ready = Libc.Ppoll(ref poll, 1, Libc.TimeSpec.From(Durations.Max(left, TimeSpan.Zero)), 0);
            if (ready == 0)
            {
                return 0;
            }

            var count = ready > 0 ? (int)Libc.Read(fd, buffer, buffer.Length) : -1;
            if (count > 0)
            {
                return count;
            }

            if (count == 0 || (poll.ReturnedEvents & ~Libc.POLLIN) != 0)
            {
                throw PortException.Unplugged(Path, "it hung up");
            }

            Check(Marshal.GetLastPInvokeError() is Libc.EINTR or Libc.EAGAIN);
        }
    }

    public void DiscardUnsent() => _ = Libc.Ioctl(fd, Libc.TCFLSH, (void*)Libc.TCOFLUSH);

    public void Dispose()
    {
        if (Interlocked.Exchange(ref fd, -1) is var open and >= 0)
        {
            _ = Libc.Close(open);
        }
    }

    internal bool TryLock() => Libc.Flock(fd, Libc.LOCK_EX | Libc.LOCK_NB) == 0;

    internal bool TryControl<T>(uint request, ref T argument)
        where T : unmanaged
    {
        fixed (T* pointer = &argument)
        {
            return Libc.Ioctl(fd, request, pointer) == 0;
        }
    }

    private void Check(bool succeeded)
    {
        if (!succeeded)
        {
            throw PortException.Unplugged(Path, Marshal.GetLastPInvokeErrorMessage());
        }
    }
}
